using MathNet.Numerics;
using NatHist.Core.Compute;
using NatHist.Core.Numerics;
using NatHist.Core.Randomness;
using NatHist.Methods.Diagnostic.Hidden;
using static NatHist.Methods.Diagnostic.Hidden.ClassShares;

namespace NatHist.Methods.Diagnostic.Mixture;

/// <summary>Counts that are always 0 in the healthy, and Poisson in the diseased. A point ends with that mean.</summary>
[GenerateSerializer, Immutable]
internal sealed record ZeroPoissonMixture(ClassShares Shares, string Marker) : MixtureModel
{
    private const int Count = 0;
    private const int LogFactorial = 1;

    protected override ClassShares SharesOfClasses => Shares;

    private int Mean => Shares.Size;

    /// <summary>The columns that this model reads.</summary>
    public static double[][] Columns(int[] counts) =>
        [Array.ConvertAll(counts, count => (double)count), Array.ConvertAll(counts, SpecialFunctions.FactorialLn)];

    public override double[] Start(Patterns rows, RandomStream random)
    {
        var point = Space.Draw(random);
        point[Mean] = rows.Columns[Count][random.Below(rows.RowCount)] + random.Uniform();
        return point;
    }

    public override double[] Maximise(double[] point, double[] sums)
    {
        var next = Space.Maximise(point, sums);
        next[Mean] = sums[Mean] / Shares.WeightOf(Diseased, sums);
        return next;
    }

    public override double[] Score(double[] point, double[] sums)
    {
        var score = Space.Score(point, sums);
        score[Mean] = (sums[Mean] / point[Mean]) - Shares.WeightOf(Diseased, sums);
        return score;
    }

    public override double[]? Admit(double[] leap, double[] plain) => leap[Mean] > 0 ? Space.Admit(leap, plain) : null;

    public override IEnumerable<Move> Moves(double[] point) => Space.Moves(point).Append(new Move([Mean], [Move.Size * point[Mean]]));

    public override IEnumerable<TermEstimate> Terms(double[] point) => Shares.Terms(point)
        .Append(new TermEstimate(NormalMixture.MeanTerm, point[Mean], Interval.Positive) { Variable = Marker, Class = Diseased + 1 });

    protected override ParameterSpace LayOut() => new([.. Shares.Simplices], reals: 1);

    protected override void AddLogDensities(Patterns rows, IndexRange block, int latent, double[] point, Span<double> logs)
    {
        var mean = latent == Healthy ? 0 : point[Mean];
        var logMean = Math.Log(mean);
        for (var row = block.Start; row < block.End; row++)
        {
            logs[row - block.Start] += Times(rows.Columns[Count][row], logMean) - mean - rows.Columns[LogFactorial][row];
        }
    }

    protected override void AddSums(Patterns rows, IndexRange block, int latent, ReadOnlySpan<double> subjects, double[] sums) =>
        sums[Mean] += latent == Diseased ? VectorAlgebra.Dot(subjects, rows.Columns[Count].AsSpan(block.Start)) : 0;
}
