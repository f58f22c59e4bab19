using NatHist.Core.Results;
using NatHist.Methods.Effects.Averaging;
using NatHist.Methods.Effects.Models;

namespace NatHist.Methods.Effects.Paths;

internal sealed record NamedEffect(string Term, Effect Effect);

/// <summary>A path model, fitted or published, in tables and words.</summary>
internal sealed class PathFindings(PathModel model, PathNames names, double[] reference, PathEstimates estimates, double level)
{
    public const string Assumptions =
        "A causal reading assumes that no two explanatory variables interact, and that there is no unmeasured confounding of "
        + "exposure and outcome, of exposure and mediator, or of mediator and outcome.";

    private const int MostInAnswer = 3;

    private IEnumerable<string> ExposureTerms => names.Terms.Take(names.ExposureCount);

    /// <param name="origin">Where the coefficients come from, in words.</param>
    /// <param name="failed">Of the bootstrap replicates, if there were any.</param>
    public AnalysisResult ToResult(string origin, int? failed, Curves? curves)
    {
        var method = $"{origin}\nAn indirect effect is the product of the coefficients along its path, times the slope of the mediator's "
            + "inverse link where that is not linear. Marginal coefficients are the slopes of the outcome's mean on the scale of its link, "
            + $"averaged over the mediators.\n{Assumptions} The data cannot check the second assumption.";
        ResultTable[] tables = [EstimateTable(), MarginalTable(), MixingTable(failed)];
        Figure[] figures =
        [
            PathFigures.Diagram(model, names),
            PathFigures.Forest(model.Outcome, ExposureTerms, estimates.Exposures.Select(Listed), level),
        ];
        return new AnalysisResult(Answer(), method, curves is null ? tables : [.. tables, curves.Table])
        {
            Warnings = [.. OppositeSigns()],
            References = [Sources.Thesis, Sources.Cochran],
            Figures = curves is null ? figures : [.. figures, curves.Figure],
        };
    }

    private NamedEffect[] Listed(ExposureEffects effects)
    {
        var routes = model.Routes.Select(route => $"via:{string.Join('>', route.Select(mediator => names.Mediators[mediator]))}");
        return
        [
            new("direct", effects.Direct),
            .. routes.Zip(effects.Via, (route, effect) => new NamedEffect(route, effect)),
            new("indirect", effects.Indirect),
            new("total", effects.Total),
        ];
    }

    private ResultTable EstimateTable()
    {
        var ratio = model.Outcome.RatioName();
        IEnumerable<EffectRow> RowsOf(string exposure, ExposureEffects effects) =>
        [
            .. from row in Listed(effects)
               select new EffectRow(exposure, row.Term, row.Effect.Cells(), row.Effect.RatioCells(ratio is not null)),
            new(exposure, "proportion_mediated", effects.Proportion.Cells(), effects.Proportion.RatioCells(isLogRatio: false)),
        ];

        var andRatio = ratio is null ? "" : $", and ratio is the {ratio}";
        var caption = $"Each effect is a {model.Outcome.ScaleName()} for one unit of the exposure{andRatio}.";
        return ResultTable.From("estimates", caption, ExposureTerms.Zip(estimates.Exposures, RowsOf).SelectMany(rows => rows));
    }

    private ResultTable MarginalTable()
    {
        var intercepts = estimates.Marginals.Select(line => new MarginalRow(ModelSummary.Intercept, line.Method, line.Intercept.Cells()));
        var slopes = from term in names.Terms.Index()
                     from line in estimates.Marginals
                     select new MarginalRow(term.Item, line.Method, line.Slopes[term.Index].Cells());
        var caption = "The coefficients of the outcome once the mediators are averaged out, by each method.";
        return ResultTable.From("marginal", caption, model.Outcome == Model.Cox ? slopes : slopes.Concat(intercepts));
    }

    private ResultTable MixingTable(int? failed)
    {
        var gamma = model.Outcome.IsSurvival() && model.IsAllLinear ? GammaFrailty.Matching(model.NormalVariance) : GammaFrailty.None;
        var attenuation = model.Methods().Contains(Method.Probit) ? model.ProbitShrinkage() : double.NaN;
        var row = new MixingRow(model.Variance(model.Predictors(reference)), attenuation, gamma.Shape, gamma.Rate, failed);
        return ResultTable.From("mixing", "The variance that the mediators add to the outcome's linear predictor.", row);
    }

    private static bool AreOpposite(ExposureEffects effects) => effects.Direct.Estimate * effects.Indirect.Estimate < 0;

    private IEnumerable<string> OppositeSigns() =>
        from exposure in ExposureTerms.Index()
        where AreOpposite(estimates.Exposures[exposure.Index])
        select $"The direct and indirect effects of {exposure.Item} have opposite signs, so proportion_mediated is not a share.";

    // Where the total may be near 0, the share can be anything, and only its limits say so.
    private static string InPercent(Effect share)
    {
        static string Percent(double value) => $"{Math.Round(100 * value) + 0.0:0}%";

        return double.IsFinite(share.Limits.Width)
            ? $"{Percent(share.Estimate)} ({Percent(share.Limits.Lower)} to {Percent(share.Limits.Upper)})"
            : Percent(share.Estimate);
    }

    private string Answer()
    {
        var mediators = names.Mediators.Length <= 2 ? string.Join(" and ", names.Mediators) : $"the {names.Mediators.Length} mediators";
        string InWords(Effect effect) => (model.Outcome.RatioName() is null ? effect : effect.AsRatio()).InWords(level);

        string Sentence(string exposure, ExposureEffects effects)
        {
            var scale = model.Outcome.RatioName() is null ? "" : " on the log scale";
            var share = AreOpposite(effects) || double.IsNaN(effects.Proportion.Estimate)
                ? ""
                : $", which is {InPercent(effects.Proportion)} of the total{scale}";
            var measure = model.Outcome.RatioName() ?? model.Outcome.ScaleName();
            return $"For {names.Baselines.Describe(exposure)}, the direct {measure} is {InWords(effects.Direct)}. "
                + $"Through {mediators} it is {InWords(effects.Indirect)}{share}.";
        }

        var sentences = ExposureTerms.Zip(estimates.Exposures, Sentence).Take(MostInAnswer);
        return $"{string.Join(' ', sentences)} A causal reading assumes no interaction and no unmeasured confounding.";
    }

    private sealed record EffectRow(string Exposure, string Term, NamedCell[] Effect, NamedCell[] Ratio);

    private sealed record MarginalRow(string Term, string Method, NamedCell[] Effect);

    private sealed record MixingRow(double Variance, double Attenuation, double GammaShape, double GammaRate, int? BootstrapFailed);
}
