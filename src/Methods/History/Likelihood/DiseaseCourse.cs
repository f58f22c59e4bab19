using MathNet.Numerics.RootFinding;
using NatHist.Core.Numerics;
using NatHist.Core.Resampling;
using NatHist.Core.Results;
using NatHist.Core.Text;
using NatHist.Methods.History.Data;
using NatHist.Methods.History.Likelihood.Integrals;
using NatHist.Methods.History.Models;

namespace NatHist.Methods.History.Likelihood;

/// <summary>Years from onset to symptoms, of disease that does give symptoms.</summary>
/// <param name="OnsetAge">NaN where the sojourn does not depend on it.</param>
internal sealed record SojournRow(
    double OnsetAge, double Mean, double MeanLower, double MeanUpper, double Median, double MedianLower, double MedianUpper);

/// <summary>What parameters mean for a woman with the average covariates: when disease starts, and how long it hides.</summary>
/// <param name="Draws">Parameters that show the uncertainty of the point; none for no limits.</param>
internal sealed record DiseaseCourse(DiseaseModel Model, Study Study, double[] Point, double[][] Draws, double Level)
{
    private const int GridPoints = 61;
    private const double LongestMedian = 1e6;

    private readonly double[] _averageTerms = Study.AverageTerms();

    public SojournRow[] Sojourns => field ??= Array.ConvertAll(OnsetAges, SojournAt);

    private bool DependsOnAge => Model.Name.Sojourn != SojournFamily.Constant;

    private double[] OnsetAges => DependsOnAge ? Model.TypicalOnsetAges() : [SojournLaw.CentralAge];

    public ResultTable SojournTable() => ResultTable.From(
        "sojourn",
        $"Years from detectable to symptoms, indolent disease left out" +
        (Draws.Length > 0 ? $", with {NumberText.Percent(Level)} limits." : "."),
        Sojourns);

    public Figure Figure(bool withOnset)
    {
        var longest = Sojourns.Select(row => 4 * row.Median).Where(double.IsFinite).Append(1).Max();
        var years = new Interval(0, Math.Min(longest, 30)).Grid(GridPoints);
        var ages = new Interval(Math.Max(Study.Cohort!.EntryAges.Min() - 10, 0), Study.Cohort.ExitAges.Max()).Grid(GridPoints);
        var silent = OnsetAges
            .SelectMany(age => CurvesOf(DependsOnAge ? $"onset at {age}" : "sojourn", years, point => Silent(point, age)));
        var who = Model.Terms.Length > 0 ? "a woman with the average covariates" : "one woman";
        Panel onset = new CurvePanel("Disease has become detectable", "age", "share of women", CurvesOf("onset", ages, Started));
        Panel sojourn = new CurvePanel("Disease is still silent", "years since it became detectable", "share of cases", [.. silent]);
        return new Figure(
            "The course of the disease",
            $"This is for {who}, with no screening and no death from other causes. The sojourn is that of disease which " +
            $"does give symptoms.{(Draws.Length > 0 ? $" Bands are pointwise {NumberText.Percent(Level)} limits." : "")}",
            withOnset ? [onset, sojourn] : [sojourn]);
    }

    private static double MeanOf(Func<double, double> survival) => Quadrature.IntegrateToInfinity(survival, scale: 2, tolerance: 1e-7);

    private static double MedianOf(Func<double, double> survival) =>
        Brent.TryFindRoot(years => survival(years) - 0.5, 0, LongestMedian, 1e-10, 200, out var median) ? median : double.NaN;

    private SojournRow SojournAt(double age)
    {
        var survival = Silent(Point, age);
        var drawn = Array.ConvertAll(Draws, draw => Silent(draw, age));

        // A mean that quadrature cannot find is too long to find, and must stay in the upper tail.
        var drawnMeans = drawn.Select(MeanOf).Select(mean => double.IsNaN(mean) ? double.PositiveInfinity : mean);
        var means = Bootstrap.PercentileInterval(drawnMeans, Level);
        var medians = Bootstrap.PercentileInterval(drawn.Select(MedianOf), Level);
        return new SojournRow(
            DependsOnAge ? age : double.NaN, MeanOf(survival), means.Lower, means.Upper, MedianOf(survival), medians.Lower, medians.Upper);
    }

    private Func<double, double> Silent(double[] point, double age)
    {
        var onset = new Onset(age, Model.OnsetIn(_averageTerms, point).NormalScoreAt(age));
        return years => Model.SojournAt(point).Survival(years, onset);
    }

    private Func<double, double> Started(double[] point)
    {
        var onset = new GroupOnset(Model.OnsetIn(_averageTerms, point));
        var susceptible = Logistic.Of(Model.SusceptibleLogitIn(_averageTerms, point));
        return age => susceptible * StandardNormal.Cdf(onset.ScoreAt(age).Value);
    }

    private Curve[] CurvesOf(string name, double[] grid, Func<double[], Func<double, double>> curveAt)
    {
        var drawn = Array.ConvertAll(Draws, draw => curveAt(draw));
        var limits = Array.ConvertAll(grid, x => Bootstrap.PercentileInterval(drawn.Select(curve => curve(x)), Level));
        var band = Curve.Band(name, grid, [.. limits.Select(limit => limit.Lower)], [.. limits.Select(limit => limit.Upper)]);
        var line = new Curve(name, CurveStyle.Line, grid, [.. grid.Select(curveAt(Point))]);
        return Draws.Length > 0 ? [line, band] : [line];
    }
}
