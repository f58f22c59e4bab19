using NatHist.Core.Compute;
using NatHist.Core.Results;
using NatHist.Core.Text;
using NatHist.Methods.Abc.Posteriors;
using NatHist.Methods.Abc.Sampling;

namespace NatHist.Methods.Abc.Fit;

/// <summary>The value of each parameter at which simulations come nearest the data (Bondi 2022, section 2.3).</summary>
internal static class MinimumDistanceFit
{
    private const int MostPlotted = 400;

    public static async Task<AnalysisResult> Run(ICompute compute, TableFit fit, ICollection<string> warnings)
    {
        var (table, problem, options) = fit;
        var scaled = fit.Scaled(warnings);
        problem.WarnIfOutside(scaled.Ranges[table.Parameters.Length..], warnings);
        var distances = scaled.AroundData().Distances;

        compute.BeginStage("Smoothing the distance", (long)DistanceCurve.Points * table.Parameters.Length);
        var profiles = new List<Profile>();
        foreach (var (name, draws) in problem.ParameterNames.Zip(table.Parameters))
        {
            var curve = DistanceCurve.Of(draws, distances, Smoothing.Of(name, options));
            var heights = await compute.Draw(new IndexRange(0, DistanceCurve.Points), curve).SelectMany(batch => batch).ToArrayAsync();
            profiles.Add(new Profile(name, curve, heights, DistanceCurve.Lowest(heights)));
        }

        if (profiles.FindAll(profile => profile.Lowest is 0 or DistanceCurve.Points - 1) is [_, ..] atEdge)
        {
            warnings.Add(
                $"The distance is least at the edge of the simulated range of {Names.List(atEdge.Select(profile => profile.Term))}, " +
                "so the true least may lie beyond it. Widen the prior.");
        }

        var followed = options.Fitting == FitMethod.Quantile ? $"{NumberText.Exact(options.Tau)} quantile" : "mean";
        var values = profiles.Select(profile => $"{profile.Term} = {NumberText.Rounded(profile.Estimate)}");
        var bandwidths = profiles.Select(profile => $"{profile.Term} {NumberText.Rounded(profile.Curve.Bandwidth)}");
        var distance = AbcOutput.DescribeDistance(problem, ScalingRule.Of(options));
        var method = $"Each of {table.Count:N0} simulations was compared with the data by {distance}. The {followed} of that " +
            $"was smoothed along each parameter by local-linear regression with a normal kernel (bandwidths: {Names.List(bandwidths)}), " +
            $"and its least value found among {DistanceCurve.Points} points.";
        var estimates = profiles.Select(profile => new PosteriorEstimate(profile.Term, profile.Estimate));
        var points = profiles.SelectMany(
            profile => profile.Heights.Select((height, point) => new CurveRow(profile.Term, point + 1, profile.Curve.Grid[point], height)));
        ResultTable[] tables =
        [
            ResultTable.From("estimates", "The value at which the smoothed distance is least.", estimates),
            FitRow.OfAll(table.Simulations, table.Failed).ToTable(),
            ResultTable.From("curve", $"The smoothed {followed} of the distance along each parameter.", points) with { IsDetail = true },
            AbcOutput.Scales(scaled.Axes),
        ];
        var answer = $"Simulations come nearest the data at {Names.List(values)}. This method gives no interval.";
        return new AnalysisResult(answer, method, tables)
        {
            References = [AbcReferences.Dissimilarities],
            Figures =
            [
                new Figure(
                    "Distance from the data",
                    $"The line is the {followed} of the distance among simulations near each value, and the grey dots are some of " +
                    "them. A sharp trough means that the data pin the parameter down.",
                    [.. profiles.Select(profile => Panel(profile, followed))]),
            ],
        };
    }

    // Simulations far above the curve would flatten it.
    private static CurvePanel Panel(Profile profile, string followed)
    {
        var curve = profile.Curve;
        var highest = 1.5 * profile.Heights.Max();
        var x = Thinning.Of(curve.Draws, MostPlotted);
        var y = Thinning.Of(curve.Distances, MostPlotted);
        int[] shown = [.. Enumerable.Range(0, x.Length).Where(i => y[i] <= highest && x[i] >= curve.Grid[0] && x[i] <= curve.Grid[^1])];
        return new CurvePanel(
            profile.Term,
            profile.Term,
            "distance",
            [
                new Curve("", CurveStyle.Points, Array.ConvertAll(shown, i => x[i]), Array.ConvertAll(shown, i => y[i])),
                new Curve(followed, CurveStyle.Line, curve.Grid, profile.Heights),
                new Curve("estimate", CurveStyle.Points, [profile.Estimate], [profile.Heights[profile.Lowest]]),
            ]);
    }

    private sealed record Profile(string Term, DistanceCurve Curve, double[] Heights, int Lowest)
    {
        public double Estimate => Curve.Grid[Lowest];
    }

    private sealed record CurveRow(string Term, int Point, double Value, double Distance);
}
