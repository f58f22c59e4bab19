using NatHist.Core;
using NatHist.Core.Analyses;
using NatHist.Core.Compute;
using NatHist.Core.Numerics;
using NatHist.Core.Options;
using NatHist.Core.Results;
using NatHist.Core.Text;

namespace NatHist.Methods.Sero.Planning;

internal sealed record CoverageOptions : AnalysisOptions
{
    [Option("Size of the sample. Give a list of numbers of sera.", "LIST", Required = true, AtLeast = 1, AtMost = 10_000_000)]
    public double[] N { get; init; } = [];

    [Option("Prevalences. These are the true ones.", "LIST", Required = true, Above = 0, Below = 1)]
    public double[] P { get; init; } = [];

    [Option(IntervalMethods.MethodHelp, "LIST")]
    public string[] Method { get; init; } = ["wilson"];

    [Option(IntervalMethods.PriorHelp, "A,B", Above = 0)]
    public double[] Prior { get; init; } = [];
}

internal sealed class CoverageAnalysis : Analysis<CoverageOptions>
{
    private const int MostRows = 1_000_000;
    private const int MostPrintedRows = 100;
    private const int MostPanels = 4;

    public override string Name => "sero coverage";

    public override string Purpose => "Find how often intervals for a prevalence really cover it, and their length.";

    public override DataNeed DataNeed => DataNeed.None;

    public override string DataHelp => "None.";

    public override string Example => "--n 20:100 --p 0.05,0.5 --method wald,wilson";

    public override IReadOnlyList<string> Columns => [];

    public override IReadOnlyList<string> Outputs => ["coverage", "summary", "normality"];

    protected override PreparedAnalysis Prepare(CoverageOptions options, AnalysisInput input)
    {
        foreach (var size in options.N.Where(size => !double.IsInteger(size)))
        {
            throw new InputException($"--n: {size} is not a whole number. Give numbers of sera.");
        }

        int[] sizes = [.. options.N.Select(size => (int)size).Distinct()];
        var intervals = IntervalMethods.Read(options.Method, options.Prior, options.Level);
        var work = new CoverageWork(intervals, sizes, [.. options.P.Distinct()], Spread([.. sizes.Order()]));
        var rows = (long)work.Count * work.Probabilities.Length;
        return rows <= MostRows
            ? new PreparedAnalysis(compute => Run(work, options.Level, compute))
            : throw new InputException($"--method, --n and --p make {rows:N0} rows, and the limit is {MostRows:N0}. Shorten a list.");
    }

    // As many as there is room to draw, from the first to the last.
    private static T[] Spread<T>(T[] items) => items.Length <= MostPanels
        ? items
        : [.. Enumerable.Range(0, MostPanels).Select(panel => items[panel * (items.Length - 1) / (MostPanels - 1)])];

    private static async Task<AnalysisResult> Run(CoverageWork work, double level, ICompute compute)
    {
        var normality = new NormalityWork(work.Sizes, work.Probabilities);
        compute.BeginStage("Exact sums", work.Count + normality.Count);
        var found = await compute.Replicate(work.Count, work);
        var distances = await compute.Replicate(normality.Count, normality);
        CoverageRow[] rows =
        [
            .. found.SelectMany(one => work.Probabilities.Select(
                (p, index) => new CoverageRow(one.Interval.Name(), one.Size, p, one.Coverage[index], one.ExpectedLength[index]))),
        ];
        var summary = found.Select(one => new SummaryRow(one.Interval.Name(), one.Size, one.Coverage.Min(), one.MeanCoverage));
        ResultTable[] tables =
        [
            ResultTable.From("coverage", $"How often each {NumberText.Percent(level)} interval holds p, and its mean length.", rows),
            ResultTable.From("summary", "The least coverage among the given p, and the mean over all p from 0 to 1.", summary),
            ResultTable.From("normality", "The bias of the Wald statistic, and the distance of the count from a normal law.", distances),
        ];
        var method = "Coverage and expected length are exact sums over the binomial distribution, for intervals cut to lie between 0 " +
            $"and 1 that hold their ends. The methods were {IntervalMethods.InWords(work.Intervals)}.";
        var byPrevalence = AgainstPrevalence(work, found, level);
        var printed = Array.ConvertAll(tables, table => table with { IsDetail = table.Rows.Length > MostPrintedRows });
        return new AnalysisResult(Answer(rows, level), method, printed)
        {
            References = [Sources.Intervals, Sources.Thesis],
            Figures = work.Sizes.Length > 1 ? [byPrevalence, AgainstSize(work, rows, level)] : [byPrevalence],
        };
    }

    private static string Answer(CoverageRow[] rows, double level)
    {
        var worst = rows.GroupBy(row => row.Method, (_, same) => same.MinBy(row => row.Coverage)!)
            .Select(row => $"{100 * row.Coverage:0.0}% for {row.Method} (n = {row.N:N0}, p = {row.P})");
        return $"Where {NumberText.Percent(level)} is promised, the lowest coverage in these settings is {string.Join(", ", worst)}." +
            (rows.Length > MostPrintedRows ? $" All {rows.Length:N0} settings are in the files of --out." : "");
    }

    private static CurvePanel Panel(string title, string across, double level, Curve[] curves)
    {
        var promised = new Curve("", CurveStyle.Dashed, [curves[0].X[0], curves[0].X[^1]], [level, level]);

        // Wald's coverage falls to 0 at the ends, which would flatten all else.
        var floor = Math.Max(0, level - (3 * (1 - level)));
        var isClipped = curves.Any(curve => curve.Y.Min() < floor) && curves.All(curve => curve.Y.Max() > floor);
        return new CurvePanel(title, across, "coverage", [promised, .. curves]) { YLimits = isClipped ? new Interval(floor, 1) : null };
    }

    private static Figure AgainstPrevalence(CoverageWork work, IReadOnlyList<Performance> found, double level)
    {
        Curve CurveOf(Performance one) => new(one.Interval.Name(), CurveStyle.Line, CoverageWork.DrawnProbabilities, one.Drawn);

        return new Figure(
            "Coverage against the prevalence",
            "The dashed line is the promise. Counts are whole numbers, so coverage jumps wherever a limit passes the true prevalence.",
            [
                .. from size in work.DrawnSizes
                   select Panel($"n = {size:N0}", "prevalence", level, [.. found.Where(one => one.Size == size).Select(CurveOf)]),
            ]);
    }

    private static Figure AgainstSize(CoverageWork work, CoverageRow[] rows, double level)
    {
        Curve[] CurvesAt(double p) =>
        [
            .. from row in rows
               where row.P == p
               orderby row.N
               group row by row.Method into own
               select new Curve(own.Key, CurveStyle.Line, [.. own.Select(row => (double)row.N)], [.. own.Select(row => row.Coverage)]),
        ];

        return new Figure(
            "Coverage against the number of sera",
            "The dashed line is the promise. One more serum can make coverage worse.",
            [.. Spread([.. work.Probabilities.Order()]).Select(p => Panel($"p = {p}", "sera", level, CurvesAt(p)))]);
    }

    private sealed record CoverageRow(string Method, int N, double P, double Coverage, double ExpectedLength);

    private sealed record SummaryRow(string Method, int N, double MinCoverage, double MeanCoverage);
}
