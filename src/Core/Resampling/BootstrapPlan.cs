using System.Collections.Concurrent;
using NatHist.Core.Compute;
using NatHist.Core.Numerics;
using NatHist.Core.Randomness;

namespace NatHist.Core.Resampling;

/// <summary>The distribution of each term, in the statistic's order.</summary>
/// <param name="Failed">The replicates whose fit failed, which are left out.</param>
internal sealed record BootstrapResult(BootstrapDistribution[] Terms, int Replicates, int Failed)
{
    public const double TolerableFailures = 0.1;

    public string[] Warnings => WarnOfFailures(Failed, Replicates);

    public static string[] WarnOfFailures(int failed, int replicates) => failed > TolerableFailures * replicates
        ? [$"{failed:N0} of {replicates:N0} bootstrap replicates failed and were left out, so errors and limits may be too narrow."]
        : [];
}

/// <summary>A nonparametric bootstrap to be run. Replicate i depends on the key and i alone.</summary>
internal sealed record BootstrapPlan(int Replicates, StreamKey Key, double Level)
{
    /// <summary>The intervals that will be asked for. Student's needs each replicate's errors, and BCa a jackknife.</summary>
    public IReadOnlyCollection<IntervalMethod> Methods { get; init; } = [IntervalMethod.Percentile];

    /// <summary>Resamples of each replicate, for the coverage of the percentile interval.</summary>
    public int Inner { get; init; }

    /// <summary>As many evaluations as take about 50 ms.</summary>
    public static int BatchSizeFor(double nanoseconds) => (int)Math.Clamp(5e7 / nanoseconds, 1, 2_000);

    /// <param name="full">The statistic on the sample itself.</param>
    public async Task<BootstrapResult> Run(ICompute compute, IBootstrapStatistic statistic, CountedSample sample, TermValues full)
    {
        compute.BeginStage("Bootstrap", Replicates);
        var work = new Refit(statistic, sample, Key, Methods.Contains(IntervalMethod.Student), Inner, Level);
        Refitted[] refits = [.. (await compute.Replicate(Replicates, work)).Where(refit => refit.Terms is not null)];
        var accelerations = Methods.Contains(IntervalMethod.Bca)
            ? await Jackknife.Accelerations(compute, statistic, sample, full.Values.Length, Key)
            : null;

        BootstrapDistribution DistributionOf(double estimate, int term) => new(estimate, refits.Select(refit => refit.Terms!.Values[term]))
        {
            AnalyticError = full.StdErrors?[term] ?? double.NaN,
            Pivots = work.WithErrors ? Array.ConvertAll(refits, refit => Pivot(refit.Terms!, term, estimate)) : [],
            Acceleration = accelerations?[term] ?? double.NaN,
            Coverage = Inner > 0 ? ShareHolding(estimate, refits.Select(refit => refit.InnerLimits[term])) : double.NaN,
        };

        return new BootstrapResult([.. full.Values.Select(DistributionOf)], Replicates, Replicates - refits.Length);
    }

    private static double Pivot(TermValues replicate, int term, double estimate) =>
        (replicate.Values[term] - estimate) / (replicate.StdErrors?[term] ?? double.NaN);

    private static double ShareHolding(double estimate, IEnumerable<Interval> intervals)
    {
        bool Holds(Interval limits) => limits.Contains(estimate)
            || BootstrapDistribution.Tie(limits.Lower, estimate) || BootstrapDistribution.Tie(limits.Upper, estimate);

        Interval[] defined = [.. intervals.Where(limits => !double.IsNaN(limits.Lower))];
        return (double)defined.Count(Holds) / defined.Length;
    }
}

/// <param name="Terms">Null if the fit failed.</param>
/// <param name="InnerLimits">Each term's percentile interval from resamples of this resample; empty if there were none.</param>
[GenerateSerializer, Immutable]
internal sealed record Refitted(TermValues? Terms, Interval[] InnerLimits);

[GenerateSerializer, Immutable]
internal sealed record Refit(IBootstrapStatistic Statistic, CountedSample Sample, StreamKey Key, bool WithErrors, int Inner, double Level)
    : IReplicateWork<Refitted>
{
    public int BatchSize => BootstrapPlan.BatchSizeFor((Statistic.Cost + Sample.Cost) * (Inner + 1));

    // A fresh array for each replicate would cost more than a cheap statistic does.
    private ConcurrentStack<double[]> Spare => field ??= [];

    public Refitted Run(int index, CancellationToken cancellation)
    {
        var random = Key.StreamAt(index);
        var counts = Spare.TryPop(out var spare) ? spare : new double[Sample.Counts.Length];
        var refitted = On(Sample.Resample(random, counts), random, cancellation);
        Spare.Push(counts);
        return refitted;
    }

    private Refitted On(double[] counts, RandomStream random, CancellationToken cancellation)
    {
        var terms = Statistic.Evaluate(counts, WithErrors, cancellation);
        if (terms is null || Inner == 0)
        {
            return new Refitted(terms, []);
        }

        var resample = new CountedSample(counts, Sample.Strata);
        var innerCounts = new double[counts.Length];
        var inner = new List<double[]>(Inner);
        for (var draw = 0; draw < Inner; draw++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (Statistic.Evaluate(resample.Resample(random, innerCounts), withErrors: false, cancellation) is { } found)
            {
                inner.Add(found.Values);
            }
        }

        Interval LimitsOf(int term) => Bootstrap.PercentileInterval(inner.Select(values => values[term]), Level);

        return new Refitted(terms, [.. Enumerable.Range(0, terms.Values.Length).Select(LimitsOf)]);
    }
}
