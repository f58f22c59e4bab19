using NatHist.Core;
using NatHist.Core.Analyses;
using NatHist.Core.Compute;
using NatHist.Core.Numerics;
using NatHist.Core.Resampling;
using NatHist.Core.Results;
using NatHist.Core.Tables;
using NatHist.Methods.Diagnostic.Hidden;
using static NatHist.Methods.Diagnostic.Hidden.ClassShares;
using static NatHist.Methods.Diagnostic.Incidence.IncidenceModel;
using static NatHist.Methods.Diagnostic.Latent.DiscreteTest;

namespace NatHist.Methods.Diagnostic.Incidence;

internal sealed class IncidenceAnalysis : Analysis<IncidenceOptions>
{
    private const string Remedy = "Hold the test's accuracy with --fix, set --equal-errors, or add visits. " +
        "For the prevalence at one visit, diagnostic bayes takes priors.";

    public override string Name => "diagnostic incidence";

    public override string Purpose => "Estimate incidence from a fallible test that is repeated at several visits.";

    public override string DataHelp => "One row for each subject, with a column of results for each visit. A visit may be missed.";

    public override string Example => "cohort.csv --visits year1,year2,year3,year4";

    public override IReadOnlyList<string> Columns => [];

    public override IReadOnlyList<string> Outputs => ["estimates", "fit", "visits", "bootstrap"];

    public override bool ReadsCounts => true;

    protected override PreparedAnalysis Prepare(IncidenceOptions options, AnalysisInput input)
    {
        var plan = options.PlanBootstrap();
        var visits = Subjects.ColumnNames(input.Data, "--visits", options.Visits);
        if (visits.Length < 2)
        {
            throw new InputException("--visits needs two visits or more. For the prevalence at one, use diagnostic correct.");
        }

        var usable = Subjects.Usable(input.Data, options, population: null);
        var results = Array.ConvertAll(new BinaryCoding(options.Positive).ReadAll(usable.Rows, visits), column => column.Values);
        var subjects = Subjects.Of(usable, results, options, population: null);
        var model = new IncidenceModel(visits, HeldChances(options, visits), options.Remission, options.EqualErrors);
        if (options.Fix.Length > 0)
        {
            HeldTerms.RequirePossible(model, subjects, input.Data.Source);
        }

        return new PreparedAnalysis(compute => Run(compute, model, subjects, options, plan));
    }

    private static double[] HeldChances(IncidenceOptions options, string[] visits)
    {
        string[] known =
        [
            Sensitivity, Specificity, PrevalenceTerm, IncidenceTerm,
            .. visits.Skip(1).Select(visit => $"{IncidenceTerm}.{visit}"),
            .. options.Remission ? [RemissionTerm] : Array.Empty<string>(),
        ];
        var held = new HeldTerms(options.Fix, known);
        double[] accuracy = options.EqualErrors ? [held.Of(Sensitivity, Specificity)] : [held.Of(Sensitivity), held.Of(Specificity)];
        if (accuracy[0] + accuracy[^1] <= 1 || accuracy.Contains(0))
        {
            throw new InputException("--fix leaves the test no better than chance. Sensitivity and specificity must add up to over 1.");
        }

        return
        [
            held.Of(PrevalenceTerm),
            .. visits.Skip(1).Select(visit => held.OfOneOrAll(IncidenceTerm, visit)),
            options.Remission ? held.Of(RemissionTerm) : 0,
            .. accuracy,
        ];
    }

    private static async Task<AnalysisResult> Run(
        ICompute compute, IncidenceModel model, Subjects subjects, IncidenceOptions options, BootstrapPlan? plan)
    {
        var rows = await CountPatterns.In(subjects.Rows, compute);
        var found = await HiddenFindings.Of(compute, [model], rows, options, plan, Remedy);
        VisitRow[] visits = [.. model.Prevalences(found.Fit.Point).Select((prevalence, visit) => RowOf(visit, prevalence))];
        VisitRow RowOf(int visit, double prevalence)
        {
            double Count(double result) => rows.Columns[visit].Select((value, row) => value == result ? rows.CountOf(row) : 0).Sum();

            var tested = Count(0) + Count(1);
            var fitted = model.PositiveShare(found.Fit.Point, prevalence);
            return new VisitRow(model.Visits[visit], tested, Count(1) / tested, fitted, prevalence);
        }

        var answer = found.InWords(PrevalenceTerm, "The prevalence at the first visit is") +
            found.InWords(IncidenceTerm, "The chance of new disease since the visit before is") +
            found.InWords(RemissionTerm, "The chance of remission is") +
            found.InWords(Sensitivity, "Sensitivity is") + found.InWords(Specificity, "Specificity is");
        var method = $"A hidden Markov model was fitted to {model.Visits.Length} visits of {rows.Subjects:N0} subjects. Disease " +
            (options.Remission ? "could end, with one chance at every step" : "was permanent") +
            ", and results were independent given the true state." + (options.EqualErrors ? " Specificity equalled sensitivity." : "") +
            (rows.HasGaps ? " Missed visits were taken as missing at random." : "");
        var table = ResultTable.From("visits", "The share positive at each visit, observed and fitted, and the true prevalence.", visits);
        var own = new AnalysisResult(answer, method, [table])
        {
            References = [HiddenSources.Espeland],
            Figures = [Course(visits), .. HiddenFigures.Forest(found.Estimates, "Each line is a confidence interval.", IncidenceTerm)],
        };
        return found.AddTo(own, subjects);
    }

    private static Figure Course(VisitRow[] visits)
    {
        double[] order = [.. visits.Select((_, visit) => visit + 1.0)];
        Curve Of(string name, CurveStyle style, Converter<VisitRow, double> value) =>
            new(name, style, order, Array.ConvertAll(visits, value));

        Curve[] curves =
        [
            Of("diseased", CurveStyle.Line, row => row.Prevalence),
            Of("positive", CurveStyle.Dashed, row => row.Fitted),
            Of("positive", CurveStyle.Points, row => row.Observed) with { Labels = Array.ConvertAll(visits, row => row.Variable) },
        ];
        return new Figure(
            "Prevalence by visit",
            "Points are the observed shares of positive results, which the dashed line fits. The solid line allows for the test's errors.",
            [new CurvePanel("", "visit", "share of subjects", curves) { YLimits = Interval.Positive }]);
    }

    private sealed record VisitRow(string Variable, double Tested, double Observed, double Fitted, double Prevalence);
}
