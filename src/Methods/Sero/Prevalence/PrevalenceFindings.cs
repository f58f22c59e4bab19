using NatHist.Core.Numerics;
using NatHist.Core.Results;
using NatHist.Core.Text;
using NatHist.Methods.Sero.Data;

namespace NatHist.Methods.Sero.Prevalence;

/// <summary>The words, tables and figures of sero prevalence.</summary>
internal sealed class PrevalenceFindings(Survey survey, Assay assay, BinomialInterval[] intervals, Population? population)
{
    private const int MostPrintedRows = 200;
    private const double Rounding = 1e-12;

    public AnalysisResult ToResult(string[] readingWarnings)
    {
        List<Overall> shares = [new("crude", SampledShare.Crude(survey.Cells))];
        if (population is not null)
        {
            shares.Add(new Overall("standardised", population.Standardise(survey.Cells)));
        }

        AgeRow[] byAge = [.. from cell in survey.Cells from interval in intervals select RowOf(cell, interval)];
        OverallRow[] overall = [.. from share in shares from interval in intervals select RowOf(share, interval)];
        var empirical = Empirical.Of(survey, assay);
        var level = NumberText.Percent(intervals[0].Level);
        ResultTable[] tables =
        [
            ResultTable.From("prevalence", $"The prevalence at each age, with {level} limits.", byAge) with
            {
                IsDetail = byAge.Length > MostPrintedRows,
            },
            ResultTable.From("estimates", $"The prevalence over all ages, with {level} limits.", overall),
            Empirical.Table(empirical),
        ];
        return new AnalysisResult(Answer(overall, level), Method(), tables)
        {
            Warnings = [.. readingWarnings, .. population?.Warnings ?? [], .. Warnings(shares)],
            References = [Sources.Intervals, Sources.Thesis],
            Figures = [Figure(byAge, level), Empirical.Figure(empirical)],
        };
    }

    private static string Percent(double share) => $"{NumberText.Rounded(100 * share)}%";

    private double Estimate(double apparent) => Interval.Unit.Clamp(assay.Corrected(apparent));

    private AgeRow RowOf(SurveyCell cell, BinomialInterval interval)
    {
        var limits = assay.Corrected(interval.For(cell.Positive, cell.Tested));
        return new AgeRow(
            cell.Age, cell.Band.From, cell.Band.To, interval.Name(), cell.Positive, cell.Tested, cell.Apparent, Estimate(cell.Apparent),
            limits.Lower, limits.Upper, limits.Width);
    }

    private OverallRow RowOf(Overall overall, BinomialInterval interval)
    {
        var sample = overall.Sample;
        var limits = assay.Corrected(interval.For(sample.Positive, sample.Tested));
        var error = Math.Sqrt(sample.Variance) / assay.Youden;
        return new OverallRow(overall.Term, interval.Name(), Estimate(sample.Share), error, limits.Lower, limits.Upper);
    }

    private string Answer(OverallRow[] overall, string level)
    {
        string InWords(OverallRow row) => $"{Percent(row.Estimate)} ({level} limits {Percent(row.Lower)} to {Percent(row.Upper)})";

        var corrected = assay == Assay.Perfect ? "" : ", corrected for the assay,";
        var standardised = population is null ? "" : $" Standardised to the population, it is {InWords(overall[intervals.Length])}.";
        return $"{survey.Cells.Sum(cell => cell.Positive):N0} of {survey.Subjects:N0} sera were positive, so the prevalence{corrected} " +
            $"is {InWords(overall[0])}.{standardised}";
    }

    private string Method()
    {
        var method = $"Limits for each proportion were found by these methods: {IntervalMethods.InWords(intervals)}.";
        if (population is not null)
        {
            method += " The standardised prevalence weights each age by its population, with a finite population correction. Its limits " +
                "are those of a simple random sample with the same variance.";
        }

        return assay == Assay.Perfect
            ? method
            : $"{method} Estimates and limits were then corrected by Rogan and Gladen's formula for a sensitivity of {assay.Sensitivity} " +
              $"and a specificity of {assay.Specificity}, both taken as known, and cut to lie between 0 and 1.";
    }

    private IEnumerable<string> Warnings(List<Overall> shares)
    {
        bool IsCut(double apparent) => assay.Corrected(apparent) is < -Rounding or > 1 + Rounding;

        string[] cut =
        [
            .. survey.Cells.Where(cell => IsCut(cell.Apparent)).Select(cell => $"age {cell.Band}"),
            .. shares.Where(overall => IsCut(overall.Sample.Share)).Select(overall => $"the {overall.Term} prevalence"),
        ];
        if (cut.Length > 0)
        {
            yield return $"The corrected estimate was cut to lie between 0 and 1 for {Names.List(cut)}: the share positive is outside " +
                "what this assay should give. Check --sensitivity and --specificity.";
        }

        string[] untested = [.. survey.Cells.Where(cell => cell.Tested == 0).Select(cell => $"{cell.Band}")];
        if (population is not null && untested.Length > 0)
        {
            yield return $"Nobody was tested at age {Names.List(untested)}, so the standardised prevalence leaves those people out.";
        }
    }

    private Figure Figure(AgeRow[] rows, string level)
    {
        // An open band has no midpoint, and is drawn at its start. Methods stand side by side, so that none hides another.
        double Place(AgeRow row) => double.IsNaN(row.Age) ? row.AgeFrom : row.Age;

        var gap = (Place(rows[^1]) - Place(rows[0])) / (intervals.Length * Math.Max(30, survey.Cells.Length * 2));
        IEnumerable<Curve> CurvesOf(BinomialInterval interval, int index)
        {
            var own = Array.FindAll(rows, row => row.Method == interval.Name());
            var ages = Array.ConvertAll(own, row => Place(row) + (gap * (index - ((intervals.Length - 1) / 2.0))));
            var lower = Array.ConvertAll(own, row => row.Lower);
            yield return Curve.Whiskers(interval.Name(), ages, lower, Array.ConvertAll(own, row => row.Upper));
            yield return new Curve(interval.Name(), CurveStyle.Points, ages, Array.ConvertAll(own, row => row.Estimate));
        }

        var open = survey.Cells[^1].Band.IsOpen ? " The open band is drawn at its start." : "";
        return new Figure(
            "Prevalence by age",
            $"Dots are the estimates, and lines their {level} limits.{open}",
            [new CurvePanel("Prevalence", "age", "prevalence", [.. intervals.SelectMany(CurvesOf)])]);
    }

    private sealed record Overall(string Term, SampledShare Sample);

    private sealed record OverallRow(string Term, string Method, double Estimate, double StdError, double Lower, double Upper);

    private sealed record AgeRow(
        double Age,
        double AgeFrom,
        double AgeTo,
        string Method,
        double Seropositive,
        double Tested,
        double Apparent,
        double Estimate,
        double Lower,
        double Upper,
        double Width);
}
