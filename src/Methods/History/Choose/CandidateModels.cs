using NatHist.Core;
using NatHist.Core.Options;
using NatHist.Core.Randomness;
using NatHist.Core.Text;
using NatHist.Methods.Abc;
using NatHist.Methods.Abc.Sampling;
using NatHist.Methods.History.Data;
using NatHist.Methods.History.Inference;
using NatHist.Methods.History.Models;
using NatHist.Methods.History.Simulation;

namespace NatHist.Methods.History.Choose;

/// <summary>Several models as one simulator. They take turns, and a row's one parameter is the number of its model.</summary>
[GenerateSerializer, Immutable]
internal sealed record CandidateModels(JointPrior[] Priors, StudyMetric Metric, StudyEngine Engine) : ISimulator, IProposal
{
    public int ParameterCount => 1;

    public int SummaryCount => Metric.Summaries.Length;

    public int BatchSize => Engine.CohortsPerBatch;

    public static JointPrior[] PriorsOf(Study study, HistoryChooseOptions options)
    {
        if (options.Models.Length < 2 || options.Models.Distinct().Count() < options.Models.Length)
        {
            throw new InputException($"--models {OptionText.Format(options.Models)}: a choice needs at least two models, each named once.");
        }

        // With no piecewise model among them, the cuts go to one that will refuse them.
        var anyPiecewise = options.Models.Any(name => name.Sojourn == SojournFamily.Piecewise);
        double[] CutsFor(ModelName name) => name.Sojourn == SojournFamily.Piecewise || !anyPiecewise ? options.Disease.Cuts : [];

        var models = Array.ConvertAll(options.Models, name => DiseaseModel.Of(name, CutsFor(name), study.Grouping.Terms));
        string[] known = [.. models.SelectMany(ParameterNames).Distinct()];
        ParameterLists.Locate(options.Priors.Prior.Select(pair => pair.Name), known, "--prior");
        ParameterLists.Locate(options.Priors.Fix.Select(pair => pair.Name), known, "--fix");
        return Array.ConvertAll(models, model =>
        {
            bool Has(string name) => Names.IndexOf(ParameterNames(model), name) >= 0;

            var own = options.Priors with
            {
                Prior = [.. options.Priors.Prior.Where(pair => Has(pair.Name))],
                Fix = [.. options.Priors.Fix.Where(pair => Has(pair.Name))],
            };
            return JointPrior.Of(model, study, own);
        });
    }

    public bool TryDraw(int draw, RandomStream random, Span<double> parameters)
    {
        parameters[0] = draw % Priors.Length;
        return true;
    }

    public void Simulate(SimulationBlock block)
    {
        var simulators = Array.ConvertAll(Priors, prior => Metric.Start(Engine, prior.Model));
        var vectors = Array.ConvertAll(Priors, prior => new double[prior.Priors.Length]);
        block.Fill((random, parameters, summaries) =>
        {
            var model = (int)parameters[0];
            summaries.Fill(double.NaN);
            if (Priors[model].TrySample(random, vectors[model]))
            {
                simulators[model](random, vectors[model], summaries);
            }
        });
    }

    private static IEnumerable<string> ParameterNames(DiseaseModel model) =>
        new ModelParameters(model).All.Select(parameter => parameter.Name);
}
