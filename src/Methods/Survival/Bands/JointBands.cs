using MathNet.Numerics.Statistics;
using NatHist.Core;
using NatHist.Core.Compute;
using NatHist.Core.Numerics;
using NatHist.Core.Randomness;
using NatHist.Methods.Survival.Curves;
using NatHist.Methods.Survival.Data;

namespace NatHist.Methods.Survival.Bands;

/// <summary>Limits that hold at all rows at once, with the value that replaced z. It is NaN if no row is covered.</summary>
internal sealed record JointBand(double CriticalValue, Interval[] Limits);

/// <summary>Gives each quantity its rows, with the joint limits that --band asks for.</summary>
internal sealed class JointBands(BandOptions options, StreamKey streams)
{
    // The correlations of a smoothed curve are held as a matrix.
    private const int MostSmoothedRows = 2_000;

    private readonly Interval? _range = options.BandRange();

    public string Method => _range is { } range
        ? $" Joint bands from {TimeAxis.Words(range.Lower)} to {TimeAxis.Words(range.Upper)} take their critical value from " +
            $"{options.Draws:N0} draws of the largest standardised error, under normal multipliers."
        : "";

    public static IEnumerable<string> Warnings(IEnumerable<CurveRows> curves) =>
        from rows in curves
        where rows.Band is { CriticalValue: double.NaN }
        select $"No row of {rows.Quantity} within --band has a standard error above 0, so it has no band. Widen the range.";

    public void RequireRoomForSmoothing()
    {
        if (_range is { } range && options.Times.Count(range.Contains) > MostSmoothedRows)
        {
            throw new InputException($"The band of a smoothed curve takes at most {MostSmoothedRows:N0} rows. Give fewer --times.");
        }
    }

    public async Task<CurveRows> Rows(ICompute compute, Quantity quantity, double[] times)
    {
        var rows = quantity.Rows(times, options.Level);
        if (_range is not { } range || quantity.Errors is not { } errors)
        {
            return rows;
        }

        bool IsCovered(double time, int row) => range.Contains(time) && rows.Estimates[row].StdError > 0;

        double[] covered = [.. times.Where(IsCovered)];
        var critical = covered.Length > 0 ? await CriticalValue(compute, quantity.Name, errors(covered)) : double.NaN;
        var limits = times.Select((time, row) =>
            IsCovered(time, row) ? quantity.Limits(time, rows.Estimates[row], critical) : Estimate.NoLimits);
        return rows with { Band = new JointBand(critical, [.. limits]) };
    }

    private async Task<double> CriticalValue(ICompute compute, string name, IErrorProcess errors)
    {
        compute.BeginStage($"Drawing the band of {name}", options.Draws);
        var batches = compute.Draw(new IndexRange(0, options.Draws), new DrawLargestErrors(errors, streams));
        var largest = await batches.SelectMany(batch => batch).ToArrayAsync();
        Array.Sort(largest);
        return SortedArrayStatistics.QuantileCustom(largest, options.Level, QuantileDefinition.R6);
    }
}

[GenerateSerializer, Immutable]
internal sealed record DrawLargestErrors(IErrorProcess Errors, StreamKey Streams) : IDrawWork<double[]>
{
    private const long VariatesInBatch = 2_000_000;

    public int BatchSize => (int)Math.Max(1, VariatesInBatch / Errors.Cost);

    public double[] Run(IndexRange draws, CancellationToken cancellation)
    {
        var largest = new double[draws.Count];
        var random = Streams.StreamAt(0);
        for (var i = 0; i < largest.Length; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            random.Restart(Streams, draws.Start + i);
            largest[i] = Errors.DrawLargest(random);
        }

        return largest;
    }
}
