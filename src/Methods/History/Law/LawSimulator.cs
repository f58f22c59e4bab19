using NatHist.Core.Randomness;
using NatHist.Methods.History.Data;
using NatHist.Methods.History.Models;
using NatHist.Methods.History.Simulation;

namespace NatHist.Methods.History.Law;

/// <summary>Draws each group's counts and medians from their law, at a cost that does not depend on the number of women.</summary>
/// <remarks>At parameters where the law would be inexact, women are simulated after all.</remarks>
internal sealed class LawSimulator(StudyDesign design, DiseaseModel model) : CohortSimulator
{
    private readonly DesignSums _sums = DesignSums.Of(design);
    private readonly StudyLaw _law = StudyLaw.For(design, model);
    private readonly GroupOutcome[] _outcomes = new GroupOutcome[design.Groups.Length];

    // Replicates at one point share its law.
    private readonly double[] _latest = [.. Enumerable.Repeat(double.NaN, model.ParameterCount)];
    private bool _isExact;
    private CohortSimulator? _women;

    public override ReadOnlySpan<GroupOutcome> Simulate(ReadOnlySpan<double> parameters, RandomStream random, TakeAges? takeAges = null)
    {
        if (!parameters.SequenceEqual(_latest))
        {
            parameters.CopyTo(_latest);
            _isExact = _sums.Resolves(parameters[model.SdIndex]) && _law.Compute(parameters);
        }

        if (!_isExact || takeAges is not null)
        {
            return (_women ??= For(design, model)).Simulate(parameters, random, takeAges);
        }

        for (var group = 0; group < _outcomes.Length; group++)
        {
            _outcomes[group] = Draw(_law.Groups[group], design.Groups[group].Size, random);
        }

        return _outcomes;
    }

    private static GroupOutcome Draw(GroupLaw law, int size, RandomStream random)
    {
        var chance = law.ByScreen.Chance + law.BySymptoms.Chance;
        var diagnosed = random.Binomial(size, Math.Min(chance, 1));
        var byScreen = diagnosed > 0 ? random.Binomial(diagnosed, law.ByScreen.Chance / chance) : 0;
        var bySymptoms = diagnosed - byScreen;
        return new GroupOutcome(
            size, byScreen, bySymptoms, MedianLaw.Draw(law.ByScreen, byScreen, random), MedianLaw.Draw(law.BySymptoms, bySymptoms, random));
    }
}
