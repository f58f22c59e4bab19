using MathNet.Numerics.Statistics;
using NatHist.Core.Compute;
using NatHist.Core.Numerics;
using NatHist.Core.Randomness;
using NatHist.Methods.Survival.Curves;
using NatHist.Methods.Survival.Data;

namespace NatHist.Methods.Survival.Bayes;

/// <summary>The last θ of each chain, and for each break how far survival moved in the second half of the steps.</summary>
[GenerateSerializer, Immutable]
internal sealed record ChainEnds(double[][] Chances, Moments[] Moves);

[GenerateSerializer, Immutable]
internal sealed record RunChains(CellData Data, HazardPriors Priors, int Steps, StreamKey Streams) : IDrawWork<ChainEnds>
{
    private const long UpdatesInBatch = 400_000;

    public int BatchSize => (int)Math.Max(1, UpdatesInBatch / ((long)Steps * (Data.CellCount + Data.Ranges.Length)));

    public ChainEnds Run(IndexRange draws, CancellationToken cancellation)
    {
        var ends = new ChainEnds(new double[draws.Count][], new Moments[Data.Breaks.Length]);
        var chain = new GibbsChain(Data, Priors);
        for (var i = 0; i < draws.Count; i++)
        {
            var random = Streams.StreamAt(draws.Start + i);
            double[] Advance(int steps)
            {
                for (var step = 0; step < steps; step++)
                {
                    cancellation.ThrowIfCancellationRequested();
                    chain.Step(random);
                }

                return [.. chain.Chances];
            }

            chain.StartFromPrior(random);
            var halfway = Advance(Steps / 2);
            var last = ends.Chances[i] = Advance(Steps - (Steps / 2));
            double move = 0;
            for (var cell = Data.Breaks.Length; cell > 0; cell--)
            {
                move += last[cell] - halfway[cell];
                ends.Moves[cell - 1] = ends.Moves[cell - 1].Add(move);
            }
        }

        return ends;
    }
}

internal sealed record CellRow(double From, double To, double Estimate, double StdError, double Lower, double Upper);

/// <summary>The summaries of independent chains.</summary>
internal sealed record GibbsPosterior(CurveRows Survival, CellRow[] Cells, string[] Warnings)
{
    private const double MostMonteCarloErrors = 5;

    // Survival that moves by less than this has moved only by rounding.
    private const double SmallestMove = 1e-12;

    public static async Task<GibbsPosterior> Sample(ICompute compute, RunChains work, int drawCount, double level)
    {
        compute.BeginStage("Running the chains", drawCount);
        var breaks = work.Data.Breaks;
        var draws = new List<double[]>(drawCount);
        var moves = new Moments[breaks.Length];
        await foreach (var batch in compute.Draw(new IndexRange(0, drawCount), work))
        {
            draws.AddRange(batch.Chances);
            moves = [.. moves.Zip(batch.Moves, (all, more) => all.Merge(more))];
        }

        // Survival at a break is the chance of the cells after it.
        var survival = new CurveRows("survival", breaks, new Estimate[breaks.Length], new Interval[breaks.Length]);
        var cells = new CellRow[work.Data.CellCount];
        var onward = new double[drawCount];
        for (var cell = breaks.Length; cell >= 0; cell--)
        {
            double[] chances = [.. draws.Select(draw => draw[cell])];
            var (estimate, limits) = Summarise(chances, level);
            var (from, to) = (cell == 0 ? 0 : breaks[cell - 1], cell == breaks.Length ? double.NaN : breaks[cell]);
            cells[cell] = new CellRow(from, to, estimate.Value, estimate.StdError, limits.Lower, limits.Upper);
            if (cell > 0)
            {
                VectorAlgebra.AddMultiple(onward, 1, chances);
                (survival.Estimates[cell - 1], survival.Limits[cell - 1]) = Summarise(onward, level);
            }
        }

        return new GibbsPosterior(survival, cells, [.. WarnOfDrift(moves, breaks, work.Steps)]);
    }

    private static Summary Summarise(double[] draws, double level)
    {
        var sorted = Array.ConvertAll(draws, Interval.Unit.Clamp);
        RadixSort.NonNegative(sorted);
        double Quantile(double share) => SortedArrayStatistics.QuantileCustom(sorted, share, QuantileDefinition.R7);

        var moments = Moments.Of(sorted);
        var limits = new Interval(Quantile((1 - level) / 2), Quantile((1 + level) / 2));
        return new Summary(new Estimate(moments.Mean, moments.StandardDeviation), limits);
    }

    private static IEnumerable<string> WarnOfDrift(Moments[] moves, double[] breaks, int steps)
    {
        static double Errors(Moments move) => Math.Abs(move.Mean) / (SmallestMove + (move.StandardDeviation / Math.Sqrt(move.Count)));

        var worst = Enumerable.Range(0, moves.Length).MaxBy(index => Errors(moves[index]));
        if (Errors(moves[worst]) > MostMonteCarloErrors)
        {
            yield return $"The chains have not settled: mean survival at time {TimeAxis.Words(breaks[worst])} moved by " +
                $"{Errors(moves[worst]):N0} Monte Carlo errors in the second half of the steps. Raise --steps above {steps:N0}.";
        }
    }

    private readonly record struct Summary(Estimate Estimate, Interval Limits);
}
