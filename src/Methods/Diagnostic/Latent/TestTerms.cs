using NatHist.Core.Numerics;
using NatHist.Core.Results;
using NatHist.Core.Text;
using NatHist.Methods.Diagnostic.Hidden;
using static NatHist.Methods.Diagnostic.Hidden.ClassShares;

namespace NatHist.Methods.Diagnostic.Latent;

/// <summary>What the class profiles of a latent class model say about its tests.</summary>
internal static class TestTerms
{
    public const string Area = "auc";

    public static IEnumerable<TermEstimate> Of(LatentClassModel model, double[] point)
    {
        for (var index = 0; model.Classes == 2 && index < model.Tests.Length; index++)
        {
            var test = model.Tests[index];
            if (!test.IsBinary)
            {
                yield return new TermEstimate(Area, AreaOf(model, point, index), Interval.Unit) { Variable = test.Name };
                continue;
            }

            yield return Accuracy(DiscreteTest.Sensitivity, test, test.HeldSensitivity, model.Chance(point, Diseased, index, 1));
            yield return Accuracy(DiscreteTest.Specificity, test, test.HeldSpecificity, model.Chance(point, Healthy, index, 0));
        }

        foreach (var pair in model.Pairs)
        {
            for (var latent = 0; latent < model.Classes; latent++)
            {
                var both = model.InClass(pair, latent).Chance(point, TestPair.Cells - 1);
                foreach (var term in Dependence(model, point, pair, latent, both))
                {
                    yield return term;
                }
            }
        }
    }

    public static string[] WarnOfLowAreas(IEnumerable<TermEstimate> terms)
    {
        string[] low = [.. terms.Where(term => term is { Term: Area, Estimate: < 0.5 }).Select(term => term.Variable!)];
        return low.Length == 0 ? [] :
        [
            $"The area is under 0.5 for {Names.List(low)}: disease goes against --direction there. Reverse such a scale before you " +
            "compare areas.",
        ];
    }

    /// <summary>The covariance and the correlation of two binary tests in a class, given the chance that both are positive.</summary>
    public static TermEstimate[] Dependence(LatentClassModel model, double[] point, TestPair pair, int latent, double both)
    {
        double Chance(int test, int level) => model.Chance(point, latent, test, level);

        var variable = $"{model.Tests[pair.First].Name}:{model.Tests[pair.Second].Name}";
        var covariance = both - (Chance(pair.First, 1) * Chance(pair.Second, 1));
        var variances = Chance(pair.First, 0) * Chance(pair.First, 1) * Chance(pair.Second, 0) * Chance(pair.Second, 1);
        var correlation = variances > 0 ? covariance / Math.Sqrt(variances) : double.NaN;
        return
        [
            new TermEstimate("covariance", covariance, new Interval(-0.25, 0.25)) { Variable = variable, Class = latent + 1 },
            new TermEstimate("correlation", correlation, new Interval(-1, 1)) { Variable = variable, Class = latent + 1 },
        ];
    }

    /// <summary>The ROC curve of each graded test, from everybody positive to nobody.</summary>
    public static CurveRow[] Curves(LatentClassModel model, double[] point) =>
    [
        .. from test in Enumerable.Range(0, model.Tests.Length)
           where model.Classes == 2 && !model.Tests[test].IsBinary
           let levels = TowardsDisease(model, test)
           from cut in Enumerable.Range(0, levels.Length + 1)
           select new CurveRow(
               model.Tests[test].Name,
               cut < levels.Length ? model.Tests[test].CellOf(levels[cut]) : default,
               cut == 0 ? 1 : Math.Min(1, levels[cut..].Sum(level => model.Chance(point, Diseased, test, level))),
               cut == levels.Length ? 1 : Math.Min(1, levels[..cut].Sum(level => model.Chance(point, Healthy, test, level)))),
    ];

    public static ResultTable Profiles(LatentClassModel model, double[] point)
    {
        var rows = from latent in Enumerable.Range(0, model.Classes)
                   from test in model.Tests.Index()
                   from level in test.Item.Levels.Index()
                   select new ProfileRow(latent + 1, test.Item.Name, level.Item, model.Chance(point, latent, test.Index, level.Index));
        return ResultTable.From("profiles", "The probability of each result in each class.", rows) with { IsDetail = model.Classes == 2 };
    }

    /// <summary>One panel for all binary tests, and one for each graded test.</summary>
    public static Figure ProfileFigure(LatentClassModel model, double[] point)
    {
        IEnumerable<Curve> Lines(int count, Func<int, int, double> chance, string[] labels) =>
            from latent in Enumerable.Range(0, model.Classes)
            let line = new Curve(
                model.Shares.NameOf(latent),
                CurveStyle.Line,
                [.. Enumerable.Range(1, count).Select(position => (double)position)],
                [.. Enumerable.Range(0, count).Select(position => chance(latent, position))])
            from curve in new[] { line, line with { Style = CurveStyle.Points, Labels = latent == model.Classes - 1 ? labels : null } }
            select curve;
        static CurvePanel Panel(string title, string xLabel, IEnumerable<Curve> curves) =>
            new(title, xLabel, "probability", [.. curves]) { YLimits = Interval.Unit };

        var tests = Enumerable.Range(0, model.Tests.Length).ToLookup(test => model.Tests[test].IsBinary);
        int[] binary = [.. tests[true]];
        var names = Array.ConvertAll(binary, test => model.Tests[test].Name);
        Panel[] ofBinary = binary.Length == 0
            ? []
            : [Panel("positive results", "test", Lines(binary.Length, (latent, i) => model.Chance(point, latent, binary[i], 1), names))];
        var ofGraded = from test in tests[false].Take(HiddenFigures.MostPanels)
                       let levels = model.Tests[test].Levels
                       let lines = Lines(levels.Length, (latent, level) => model.Chance(point, latent, test, level), levels)
                       select Panel(model.Tests[test].Name, "rank of the grade", lines);
        return new Figure(
            "Class profiles", "The further apart the lines, the better a test tells the classes apart.", [.. ofBinary, .. ofGraded]);
    }

    private static TermEstimate Accuracy(string term, DiscreteTest test, double held, double chance) =>
        new(term, double.IsNaN(held) ? chance : held, Interval.Unit) { Variable = test.Name, IsHeld = !double.IsNaN(held) };

    private static int[] TowardsDisease(LatentClassModel model, int test)
    {
        var levels = Enumerable.Range(0, model.Tests[test].Levels.Length);
        return [.. model.Direction == Direction.Higher ? levels : levels.Reverse()];
    }

    // P(diseased beyond healthy) + P(tie)/2 (Zhou et al. 2005).
    private static double AreaOf(LatentClassModel model, double[] point, int test)
    {
        double area = 0, healthyBefore = 0;
        foreach (var level in TowardsDisease(model, test))
        {
            var healthy = model.Chance(point, Healthy, test, level);
            area += model.Chance(point, Diseased, test, level) * (healthyBefore + (healthy / 2));
            healthyBefore += healthy;
        }

        return area;
    }

    private sealed record ProfileRow(int Class, string Variable, string Level, double Probability);
}
