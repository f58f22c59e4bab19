using NatHist.Core.Compute;
using NatHist.Core.Numerics;

namespace NatHist.Methods.Survival.Data;

/// <summary>Who is at risk at any time, from the counts of all shards.</summary>
internal sealed class RiskHistory(RiskSets sets)
{
    public RiskSets Sets { get; } = sets;

    /// <summary>At each time of <see cref="Sets"/>.</summary>
    public long[] AtRisk { get; } = sets.AtRisk();

    public long Subjects => Sets.Initial + Sets.Entries.Sum();

    public long Events => Sets.Events.Sum();

    /// <summary>From the earliest entry to the last exit.</summary>
    public Interval Span => new(Sets.Initial > 0 ? 0 : Sets.Times[0], Sets.Times[^1]);

    public double[] ExitTimes => field ??= FindExitTimes();

    public double PersonTime
    {
        get
        {
            double total = 0;
            for (var i = 0; i < AtRisk.Length; i++)
            {
                total += AtRisk[i] * (Sets.Times[i] - (i == 0 ? 0 : Sets.Times[i - 1]));
            }

            return total;
        }
    }

    public static async Task<RiskHistory> Count(ICompute compute, FollowUp followUp) => await Count(compute, await compute.Shard(followUp));

    public static async Task<RiskHistory> Count(ICompute compute, IShards<FollowUp> shards)
    {
        compute.BeginStage("Counting the subjects at risk");
        return new RiskHistory(RiskSets.Pool(await shards.Reduce(new CountRiskSets())));
    }

    public RiskCounts At(double time)
    {
        var index = Sets.Times.CountBefore(time);
        if (index == AtRisk.Length)
        {
            return default;
        }

        return Sets.Times[index] == time
            ? new RiskCounts(AtRisk[index], Sets.Events[index], Sets.Censored[index], Sets.Entries[index])
            : new RiskCounts(AtRisk[index], 0, 0, 0);
    }

    private double[] FindExitTimes()
    {
        if (Sets.Initial > 0)
        {
            return Sets.Times;
        }

        return [.. Sets.Times.Where((_, index) => Sets.Events[index] + Sets.Censored[index] > 0)];
    }
}

/// <summary>Those at risk at a time, and those who leave or enter at exactly that time.</summary>
internal readonly record struct RiskCounts(long AtRisk, long Events, long Censored, long Entries);
