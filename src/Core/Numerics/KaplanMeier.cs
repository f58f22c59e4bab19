namespace NatHist.Core.Numerics;

/// <summary>The curve just after one event time.</summary>
internal readonly record struct SurvivalStep(double Time, long AtRisk, long Events, double Survival);

/// <summary>The product-limit estimate of Kaplan and Meier (1958).</summary>
internal static class KaplanMeier
{
    /// <summary>One step for each distinct event time. A subject censored at an event time is at risk for it.</summary>
    public static List<SurvivalStep> Estimate(RiskSets sets)
    {
        var steps = new List<SurvivalStep>(sets.Times.Length - sets.Events.AsSpan().Count(0L));
        var survival = 1.0;
        var atRisk = sets.Initial;
        for (var i = 0; i < sets.Times.Length; i++)
        {
            if (sets.Events[i] > 0)
            {
                survival *= 1 - ((double)sets.Events[i] / atRisk);
                steps.Add(new SurvivalStep(sets.Times[i], atRisk, sets.Events[i], survival));
            }

            atRisk += sets.Entries[i] - sets.Events[i] - sets.Censored[i];
        }

        return steps;
    }

    public static List<SurvivalStep> Estimate(IEnumerable<double> eventTimes, IEnumerable<double> censoringTimes)
    {
        double[] events = [.. eventTimes];
        double[] exits = [.. events, .. censoringTimes];
        var isEvent = new bool[exits.Length];
        Array.Fill(isEvent, true, 0, events.Length);
        return Estimate(RiskSets.Of(exits, isEvent));
    }
}
