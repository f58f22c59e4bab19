using NatHist.Core;
using NatHist.Core.Analyses;
using NatHist.Core.Options;
using NatHist.Core.Results;
using NatHist.Core.Text;
using NatHist.Methods.Sparsity.Laws;

namespace NatHist.Methods.Sparsity;

internal sealed record DistributionOptions : AnalysisOptions
{
    [Option("Size of the sample.", "N", Required = true, AtLeast = 1, AtMost = SparsityLimits.LargestSum)]
    public long? N { get; init; }

    [Option("Mean number of members of a group beyond the first.", "L", Required = true, Above = 0)]
    public double? Lambda { get; init; }

    [Option("Sum of the sampled sizes. It adds the law of one size given this sum.", "S", AtLeast = 0, AtMost = SparsityLimits.LargestSum)]
    public long? Sum { get; init; }
}

internal sealed class DistributionAnalysis : Analysis<DistributionOptions>
{
    private const double LastTail = 1e-12;
    private const int MostRows = 2_000_000;

    // A table that would begin with more rows of 0 than this begins where the probabilities do.
    private const int MostZeros = 100_000;
    private const double DeviationsToUnderflow = 40;
    private const int MostPoints = 1_000;

    public override string Name => "sparsity distribution";

    public override string Purpose => "Give the law of the sum of sizes that were sampled by size.";

    public override DataNeed DataNeed => DataNeed.None;

    public override string DataHelp => "";

    public override string Example => "--n 5 --lambda 2 --sum 14";

    public override IReadOnlyList<string> Columns => [];

    public override IReadOnlyList<string> Outputs => ["distribution", "conditional"];

    protected override PreparedAnalysis Prepare(DistributionOptions options, AnalysisInput input)
    {
        var (n, lambda) = (options.N!.Value, options.Lambda!.Value);
        SparsityLimits.RequireExpectedSum(n, lambda);
        SparsityLimits.RequireSum(SizeLaw.Usual, n, options.Sum ?? n);
        var stretch = UsualSizes.StretchOfSum(n, lambda, DeviationsToUnderflow);
        stretch = stretch.First > MostZeros ? stretch : stretch with { First = 0 };
        if (stretch.Length > MostRows || 2 * DeviationsToUnderflow * Math.Sqrt((double)(options.Sum ?? 0) / n) > MostRows)
        {
            throw new InputException($"The law would take over {MostRows:N0} rows, which is the limit. Lower --n, --lambda or --sum.");
        }

        return PreparedAnalysis.Instant(() => Run(n, lambda, stretch, options.Sum));
    }

    private static AnalysisResult Run(long n, double lambda, Stretch stretch, long? sum)
    {
        var law = UsualSizes.SumLaw(n, lambda, stretch);
        var count = law.Probabilities.Length;
        for (double tail = 0; tail + law.Probabilities[count - 1] < LastTail; count--)
        {
            tail += law.Probabilities[count - 1];
        }

        var rows = new SumRow[count];
        double cumulative = 0;
        for (var i = 0; i < count; i++)
        {
            cumulative += law.Probabilities[i];
            rows[i] = new SumRow(n + law.First + i, law.Probabilities[i], Math.Min(1, cumulative));
        }

        List<ResultTable> tables = [ResultTable.From("distribution", "The law of the sum of the sampled sizes.", rows)];
        List<Panel> panels = [Plot("Sum of the sizes", "sum", law, n)];
        if (sum is { } given)
        {
            var conditional = UsualSizes.Conditional(n, given - n);
            var sizes = conditional.Probabilities.Select((chance, i) => new SizeRow(1 + conditional.First + i, chance));
            tables.Add(ResultTable.From("conditional", $"The law of one sampled size, given that all add up to {given:N0}.", sizes));
            panels.Add(Plot($"One size, given a sum of {given:N0}", "size", conditional, 1));
        }

        var mean = NumberText.Rounded(n * (1 + UsualSizes.MeanExcess(lambda)), 4);
        var deviation = NumberText.Rounded(Math.Sqrt(law.Covariance(m => m, m => m)));
        var answer = $"The sum of {n:N0} sampled sizes has mean {mean} and standard deviation {deviation}. " +
            $"That of {n:N0} groups taken at random would have mean {NumberText.Rounded(n * (1 + lambda), 4)}.";
        var method = $"{SizeLaw.Usual.Words} The sum less n is then Poisson(n lambda) plus Binomial(n, lambda/(1 + lambda)). " +
            "Its probabilities come from an exact recurrence.";
        return new AnalysisResult(answer, method, [.. tables])
        {
            Warnings = law.First > 0 ? [$"The table begins at {rows[0].Sum:N0}, as smaller sums have chances below 1e-300."] : [],
            References = [SparsityReferences.Thesis],
            Figures = [new Figure("Probabilities", "Values under a ten-thousandth as likely as the mode are left out.", [.. panels])],
        };
    }

    private static CurvePanel Plot(string title, string label, DiscreteLaw law, long minimum)
    {
        var floor = law.Probabilities.Max() / 10_000;
        int[] visible = [.. Enumerable.Range(0, law.Probabilities.Length).Where(i => law.Probabilities[i] >= floor)];
        int[] shown = [.. visible.Where((_, index) => index % ((visible.Length / MostPoints) + 1) == 0)];
        double[] values = [.. shown.Select(i => (double)(minimum + law.First + i))];
        double[] chances = [.. shown.Select(i => law.Probabilities[i])];
        var stems = Curve.Whiskers("probability", values, new double[shown.Length], chances);
        Curve[] curves = shown.Length > 100
            ? [new("probability", CurveStyle.Filled, values, chances)]
            : [stems, new("probability", CurveStyle.Points, values, chances)];
        return new CurvePanel(title, label, "probability", curves);
    }

    private sealed record SumRow(long Sum, double Probability, double Cumulative);

    private sealed record SizeRow(long Size, double Probability);
}
