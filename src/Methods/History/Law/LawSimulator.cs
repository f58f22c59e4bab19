using NatHist.Core.Randomness;
using NatHist.Methods.History.Data;
using NatHist.Methods.History.Models;
using NatHist.Methods.History.Simulation;

namespace NatHist.Methods.History.Law;

/// <summary>Draws each group's counts and medians from their law, at a cost that does not depend on the number of women.</summary>
/// <remarks>At parameters where the law would be inexact, women are simulated after all.</remarks>
/// <param name="needed">Summaries without which a study is of no use. The simulation stops short at the first that is undefined.</param>
internal sealed class LawSimulator(StudyDesign design, DiseaseModel model, GroupSummary[]? needed = null) : CohortSimulator
{
    // Up to this logit of the susceptible share, enough women can enter for the law to be exact.
    private const double HighestSafeLogit = 6.9;

    private readonly DesignSums _sums = DesignSums.Of(design);
    private readonly StudyLaw _law = StudyLaw.For(design, model);
    private readonly GroupOutcome[] _outcomes = new GroupOutcome[design.Groups.Length];

    private readonly SummaryKind[][] _neededKinds =
        [.. design.Groups.Select((_, group) => (needed ?? []).Where(summary => summary.Group == group).Select(s => s.Kind).ToArray())];

    // Replicates at one point share its law.
    private readonly double[] _latest = [.. Enumerable.Repeat(double.NaN, model.ParameterCount)];
    private bool _isExact;
    private CohortSimulator? _women;

    private Predicate<int>? _drawGroup;
    private RandomStream? _random;
    private bool _isOfUse;

    public override ReadOnlySpan<GroupOutcome> Simulate(ReadOnlySpan<double> parameters, RandomStream random, TakeAges? takeAges = null)
    {
        _random = random;
        _isOfUse = true;
        var applies = takeAges is null && _sums.Resolves(parameters[model.SdIndex]);
        var isExact = applies && (needed is not null && CanAllEnter(parameters)
            ? _law.Compute(parameters, _drawGroup ??= DrawGroup)
            : DrawFromWholeLaw(parameters));
        if (!isExact)
        {
            return (_women ??= For(design, model)).Simulate(parameters, random, takeAges);
        }

        return _isOfUse ? _outcomes : [];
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

    private bool CanAllEnter(ReadOnlySpan<double> parameters)
    {
        foreach (var group in design.Groups)
        {
            if (model.SusceptibleLogitIn(group.TermValues, parameters) > HighestSafeLogit)
            {
                return false;
            }
        }

        return true;
    }

    private bool DrawFromWholeLaw(ReadOnlySpan<double> parameters)
    {
        if (needed is not null || !parameters.SequenceEqual(_latest))
        {
            parameters.CopyTo(_latest);
            _isExact = _law.Compute(parameters);
        }

        for (var group = 0; _isExact && group < _outcomes.Length; group++)
        {
            DrawGroup(group);
        }

        return _isExact;
    }

    private bool DrawGroup(int group)
    {
        var outcome = _outcomes[group] = Draw(_law.Groups[group], design.Groups[group].Size, _random!);
        foreach (var kind in _neededKinds[group])
        {
            _isOfUse &= !double.IsNaN(outcome[kind]);
        }

        return _isOfUse;
    }
}
