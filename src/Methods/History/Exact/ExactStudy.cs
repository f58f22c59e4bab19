using NatHist.Core;
using NatHist.Core.Analyses;
using NatHist.Core.Compute;
using NatHist.Core.Options;
using NatHist.Core.Text;
using NatHist.Methods.History.Data;
using NatHist.Methods.History.Inference;
using NatHist.Methods.History.Law;
using NatHist.Methods.History.Likelihood;

namespace NatHist.Methods.History.Exact;

/// <summary>DATA as its exact likelihood needs it: a cohort with its exams, or a summary table with its design.</summary>
/// <param name="Design">Null for a cohort without --design.</param>
/// <param name="Cohort">Null for a summary table.</param>
internal sealed record ExactStudy(Study Study, StudyDesign? Design, ExaminedCohort? Cohort)
{
    public const string EffectiveSizeHelp = "Sample until every parameter has this many effective draws.";

    /// <summary>What the likelihood is, in words.</summary>
    public string Description => Cohort is not null
        ? $"the exact likelihood of the records of {Study.Women:N0} women"
        : $"the exact likelihood of the counts and median ages of {Study.Women:N0} women, with the medians taken as rounded to " +
            $"{RowChance.RoundingOf(Study.Outcomes)} years, assuming the design's entry ages and follow-up, " +
            $"{Design!.Screening.Description}";

    public static ExactStudy Read(AnalysisInput input, string[] covariates, SettingsFile? designFile)
    {
        var cohort = Study.IsCohort(input.Data) ? ExaminedCohort.Read(input.Data, covariates) : null;
        var study = cohort?.Study ?? Study.Read(input.Data, covariates);
        if (cohort is null && designFile is null)
        {
            throw new InputException($"--design FILE is needed, since {study.Source} is a summary table. {DesignFile.Help}");
        }

        var design = designFile is null ? null : StudyDesign.Of(study, input.Read(designFile));
        study.RequireDiagnosis();
        if (cohort is null)
        {
            TableLikelihood.RequirePossible(study, design!);
        }

        return new ExactStudy(study, design, cohort);
    }

    /// <summary>What the data cannot show, given the parameters that these priors leave free.</summary>
    public IEnumerable<string> Warnings(JointPrior prior) =>
        prior.Priors[prior.Model.SensitivityIndex] != Abc.Prior.Constant(1) && Cohort?.LacksRecentMisses() == true
            ? [ExaminedCohort.NoRecentMissesWarning]
            : [];

    /// <summary>Checks the model against the data, and gives the work of sampling its posterior.</summary>
    public ExactFit Prepare(JointPrior prior)
    {
        var model = prior.Model;
        if (Cohort is null)
        {
            return new ExactFit(PosteriorTarget.Of(prior, new TableLikelihood(Design!, model, Study.Outcomes)), Modes: null);
        }

        double Held(int position) => prior.Priors[position].IsConstant ? prior.Priors[position].First : double.NaN;
        Cohort.RequirePossible(model.Name, Held(model.SensitivityIndex), Held(model.IndolentIndex), "add --estimate sensitivity");
        var target = PosteriorTarget.Of(prior, new CohortLikelihood(Cohort.Women, model));
        return new ExactFit(target, new CohortModes(target, Cohort));
    }
}

/// <summary>The sampling of one model's exact posterior.</summary>
/// <param name="Modes">Null for a summary table, whose posterior is found by tempering.</param>
internal sealed record ExactFit(PosteriorTarget Target, CohortModes? Modes)
{
    // A few draws where the law is inexact change no printed figure that matters.
    private const double NegligibleShare = 0.01;

    public JointPrior Prior => Target.Prior.Joint;

    /// <summary>The sampler in words.</summary>
    public string Description =>
        $"{ChainSampler.Chains} Metropolis-Hastings chains were started from " +
        (Modes is null ? "a tempered sequential Monte Carlo sample" : "a normal approximation at the posterior's mode") +
        ", with proposals from a mixture of Student laws that was tuned on earlier draws and then held.";

    public async Task<ChainSample> Sample(ICompute compute, int wanted, long seed, ICollection<string> warnings)
    {
        var model = Prior.Model.Name;
        compute.BeginStage($"Finding the posterior of {model}");
        var start = Modes is null ? await Tempering.Run(compute, Target, seed) : await Modes.Run(compute);
        compute.BeginStage($"Sampling {model}");
        var sample = await new ChainSampler(compute, Target, wanted, seed).Run(start);
        if (sample.Unmixed(wanted) is [_, ..] unmixed)
        {
            warnings.Add(
                $"The chains of {model} have not mixed after {sample.Evaluations:N0} evaluations of the likelihood: the least effective " +
                $"size is {sample.EffectiveSize:0} of the {wanted:N0} wanted, and the highest r_hat is {sample.RHat:0.00}. Do not trust " +
                $"{Names.List(unmixed)}. Narrow the priors, hold a parameter with --fix, or raise --effective-size to run longer.");
        }

        if (Target.Likelihood is TableLikelihood table && ShareInexact(table, sample) is > NegligibleShare and var share)
        {
            warnings.Add(
                $"At {100 * share:0}% of the draws of {model} the law of the summaries is only approximate: onset_sd is too small for " +
                "the finest lattice of ages, or almost no woman could enter the study. Compare with history abc, or change the priors.");
        }

        return sample;
    }

    private double ShareInexact(TableLikelihood table, ChainSample sample)
    {
        const int PerChain = 25;
        var law = StudyLaw.For(table.Design, table.Model);
        var states = sample.Chains.SelectMany(chain => chain.States.Chunk(1 + (chain.States.Length / PerChain)).Select(some => some[^1]));
        return states.Average(state => law.Compute(Target.ParametersAt(state.Point)) ? 0 : 1);
    }
}
