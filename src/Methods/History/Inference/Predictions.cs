using NatHist.Core.Compute;
using NatHist.Core.Randomness;
using NatHist.Core.Results;
using NatHist.Core.Tables;
using NatHist.Core.Text;
using NatHist.Methods.Abc.Posteriors;
using NatHist.Methods.History.Models;

namespace NatHist.Methods.History.Inference;

/// <summary>When one woman's disease becomes detectable, and how long it stays silent: Figure 1.6 of Bondi (2022).</summary>
internal sealed record Predictions(CovariateGroup[] Groups, Spread[] Onsets, double[] OnsetAges, Spread[] Sojourns, double Level)
{
    private const int PosteriorDraws = 4_000;

    public ResultTable Table
    {
        get
        {
            var noGroup = Array.ConvertAll(Groups[0].Values, covariate => covariate with { Value = default });
            var onsets = Groups.Zip(Onsets, (group, spread) => Row.Of(group.Values, "onset", double.NaN, spread));
            var sojourns = OnsetAges.Zip(Sojourns, (age, spread) => Row.Of(noGroup, "sojourn", age, spread));
            return ResultTable.From(
                "predictive",
                $"One woman's age at onset, and her years until symptoms: quartiles and {NumberText.Percent(Level)} range.",
                onsets.Concat(sojourns));
        }
    }

    public Figure Figure => new(
        "What to expect for one susceptible woman",
        $"These show how women differ, with the uncertainty of the fit included: the dot is the median, the box holds half of " +
        $"the women and the line {NumberText.Percent(Level)}. The sojourn is that of disease which does give symptoms.",
        [
            new IntervalPanel(
                "Age at which disease becomes detectable", "years", [.. Groups.Zip(Onsets, (group, spread) => spread.ToMark(group.Label))]),
            new IntervalPanel(
                "Sojourn: time from detectable to symptoms",
                "years",
                [.. OnsetAges.Zip(Sojourns, (age, spread) => spread.ToMark($"onset at {age}"))]),
        ]);

    public static async Task<Predictions> Simulate(
        ICompute compute, ShownGroups shown, DiseaseModel model, ModelPosterior posterior, double level, long seed)
    {
        var groups = shown.Groups;
        var ages = model.TypicalOnsetAges();
        var key = StreamKey.For(seed, "history predictive");
        var terms = Array.ConvertAll(groups, group => group.TermValues);
        var work = new PredictHistories(terms, shown.Sizes, model, posterior.Resample(PosteriorDraws), ages, level, key);
        var spreads = await compute.Replicate(work.Count, work);
        return new Predictions(groups, [.. spreads.Take(groups.Length)], ages, [.. spreads.Skip(groups.Length)], level);
    }

    private sealed record Row(
        NamedCell[] Covariates,
        string Quantity,
        double OnsetAge,
        double Lower,
        double LowerQuartile,
        double Median,
        double UpperQuartile,
        double Upper)
    {
        public static Row Of(NamedCell[] covariates, string quantity, double onsetAge, Spread spread) =>
            new(covariates, quantity, onsetAge, spread.Lower, spread.LowerQuartile, spread.Median, spread.UpperQuartile, spread.Upper);
    }
}
