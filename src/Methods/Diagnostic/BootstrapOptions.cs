using NatHist.Core;
using NatHist.Core.Analyses;
using NatHist.Core.Options;
using NatHist.Core.Randomness;
using NatHist.Core.Resampling;

namespace NatHist.Methods.Diagnostic;

/// <summary>The options of every command of this area that can take its errors from a bootstrap.</summary>
internal record BootstrapOptions : AnalysisOptions
{
    [Option("Bootstrap resamples. Errors and limits then come from them.", "B", AtLeast = 0, AtMost = 1e6)]
    public int? Bootstrap { get; init; }

    [Option("Bootstrap intervals: percentile (the default), basic, normal, student, bc or bca. The first goes into estimates.", "LIST")]
    public IntervalMethod[] Interval { get; init; } = [];

    [Option("Resample each replicate this many times, to measure the coverage of the percentile interval.", "W", AtLeast = 2, AtMost = 1e5)]
    public int? Inner { get; init; }

    /// <summary>The bootstrap that was asked for, or null for none. It checks the options, so it belongs in Prepare.</summary>
    public BootstrapPlan? PlanBootstrap(int byDefault = 0)
    {
        var replicates = Bootstrap ?? byDefault;
        if (replicates == 1)
        {
            throw new InputException("--bootstrap 1 has no spread to measure. Give more replicates, such as 2000, or 0 for none.");
        }

        if (replicates == 0)
        {
            return Interval.Length == 0 && Inner is null
                ? null
                : throw new InputException($"--{(Inner is null ? "interval" : "inner")} is about the bootstrap. Add --bootstrap 2000.");
        }

        // Coverage stands in the percentile row.
        IntervalMethod[] methods = Interval.Length == 0 || Inner is not null ? [.. Interval, IntervalMethod.Percentile] : Interval;
        return new BootstrapPlan(replicates, StreamKey.For(Seed, "diagnostic bootstrap"), Level)
        {
            Methods = [.. methods.Distinct()],
            Inner = Inner ?? 0,
        };
    }
}
