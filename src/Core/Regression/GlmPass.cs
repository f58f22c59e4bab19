using System.Buffers;
using System.Runtime.CompilerServices;
using NatHist.Core.Compute;
using NatHist.Core.Numerics;
using NatHist.Core.Optimisation;
using Doubles = System.Numerics.Vector<double>;

namespace NatHist.Core.Regression;

/// <summary>The log-likelihood, score and information of rows that are <see cref="GlmRows.PerTrial"/>, at one point.</summary>
/// <param name="Point">The intercept, and then the slopes.</param>
/// <param name="Expected">The information must be the expected one, even where the family steps by the observed.</param>
[GenerateSerializer, Immutable]
internal sealed record GlmPass(GlmFamily Family, double[] Point, bool Expected) : IShardWork<GlmRows, Evaluation>
{
    // Rows at a time, so that the products work in the first cache. It is a multiple of every vector width.
    private const int Block = 256;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Evaluation Map(GlmRows shard, CancellationToken cancellation)
    {
        var score = new double[Point.Length];
        var information = Array.ConvertAll(score, _ => new double[score.Length]);
        var logLikelihood = 0.0;
        var scratch = ArrayPool<double>.Shared.Rent(4 * Block);
        for (var start = 0; start < shard.RowCount; start += Block)
        {
            cancellation.ThrowIfCancellationRequested();
            logLikelihood += AddBlock(shard, new IndexRange(start, Math.Min(Block, shard.RowCount - start)), scratch, score, information);
        }

        ArrayPool<double>.Shared.Return(scratch);
        for (var i = 0; i < score.Length; i++)
        {
            for (var j = 0; j < i; j++)
            {
                information[j][i] = information[i][j];
            }
        }

        return new Evaluation(logLikelihood, score, information);
    }

    public Evaluation Merge(Evaluation earlier, Evaluation later) => earlier.Plus(later);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double AddBlock(GlmRows shard, IndexRange rows, double[] scratch, double[] score, double[][] information)
    {
        // Each part of the scratch first holds an input of the family, and then one of its outputs.
        var values = scratch.AsSpan(0, Block);
        var scores = scratch.AsSpan(Block, Block);
        var curvatures = scratch.AsSpan(2 * Block, Block);
        var product = scratch.AsSpan(3 * Block, rows.Count);
        var weights = shard.Weights.AsSpan(rows.Start, rows.Count);
        FillLinear(shard, rows, values);
        scratch.AsSpan(Block, 2 * Block).Clear();
        shard.Response.AsSpan(rows.Start, rows.Count).CopyTo(scores);
        weights.CopyTo(curvatures);
        for (var at = 0; at < rows.Count; at += Doubles.Count)
        {
            var terms = Family.Terms(new Doubles(values[at..]), new Doubles(scores[at..]), Expected);
            var weight = new Doubles(curvatures[at..]);
            terms.LogLikelihood.CopyTo(values[at..]);
            (terms.Score * weight).CopyTo(scores[at..]);
            (terms.Information * weight).CopyTo(curvatures[at..]);
        }

        product.Fill(1);
        score[0] += VectorAlgebra.Dot(product, scores);
        information[0][0] += VectorAlgebra.Dot(product, curvatures);
        for (var i = 1; i < score.Length; i++)
        {
            var column = shard.Predictors[i - 1].AsSpan(rows.Start, rows.Count);
            score[i] += VectorAlgebra.Dot(column, scores);
            information[i][0] += VectorAlgebra.Dot(column, curvatures);
            VectorAlgebra.Multiply(column, curvatures, product);
            for (var j = 1; j <= i; j++)
            {
                information[i][j] += VectorAlgebra.Dot(product, shard.Predictors[j - 1].AsSpan(rows.Start));
            }
        }

        return VectorAlgebra.Dot(weights, values);
    }

    private void FillLinear(GlmRows shard, IndexRange rows, Span<double> block)
    {
        block.Fill(Point[0]);
        var linear = block[..rows.Count];
        for (var index = 1; index < Point.Length; index++)
        {
            VectorAlgebra.AddMultiple(linear, Point[index], shard.Predictors[index - 1].AsSpan(rows.Start));
        }

        if (shard.Offset is { } offset)
        {
            VectorAlgebra.AddMultiple(linear, 1, offset.AsSpan(rows.Start));
        }
    }
}

/// <summary>The factor of the predictors and, last, of the response less its offset.</summary>
[GenerateSerializer, Immutable]
internal sealed record FactorPass : IShardWork<GlmRows, QrFactor>
{
    public QrFactor Map(GlmRows shard, CancellationToken cancellation)
    {
        var response = shard.Offset is { } offset ? [.. shard.Response.Zip(offset, (value, known) => value - known)] : shard.Response;
        return QrFactor.Of([.. shard.Predictors, response], shard.Weights!);
    }

    public QrFactor Merge(QrFactor earlier, QrFactor later) => earlier.Merge(later);
}
