using NatHist.Core.Numerics;
using NatHist.Core.Results;
using NatHist.Methods.Survival.Bands;
using NatHist.Methods.Survival.Data;

namespace NatHist.Methods.Survival.Curves;

/// <summary>The Kaplan-Meier curve with Greenwood's errors, and the Nelson-Aalen cumulative hazard.</summary>
internal sealed class SurvivalCurve(RiskHistory history, SurvivalScale scale)
{
    private const double LevelTolerance = 1e-9;

    public List<SurvivalStep> Steps { get; } = KaplanMeier.Estimate(history.Sets);

    public Jumps HazardJumps => field ??= Jumps.Of(Steps, step => step.AtRisk);

    public Quantity Survival => new("survival", SurvivalAt)
    {
        Limits = (_, estimate, z) => estimate.SurvivalLimits(scale, z),
        Errors = times => RunningSum.WithErrors(SurvivalAt(times).Select(estimate => estimate.StdError / estimate.Value)),
        IsStep = true,
    };

    public Quantity CumulativeHazard => HazardJumps.Cumulative("cumulative_hazard", LastExit);

    private double LastExit => history.Span.Upper;

    /// <summary>The times by which a quarter, half and three quarters have had the event.</summary>
    public EstimateRow[] Quartiles(double level)
    {
        var z = StandardNormal.CriticalValue(level);
        var estimates = SurvivalAt(HazardJumps.Times);
        EstimateRow Quantile(string term, double surviving)
        {
            // Limits are dear, and are needed only where they may come down to this height.
            bool MayReach(Estimate at) => at.LowestSurvivalLimit(z) <= surviving + LevelTolerance;

            double Crossing(Func<Estimate, double> height) =>
                FirstReaching(surviving, step => MayReach(estimates[step]) ? height(estimates[step]) : 1);

            var lower = Crossing(at => at.SurvivalLimits(scale, z).Lower);
            return new EstimateRow(term, Crossing(at => at.Value), double.NaN, lower, Crossing(at => at.SurvivalLimits(scale, z).Upper));
        }

        return [Quantile("q25", 0.75), Quantile("median", 0.5), Quantile("q75", 0.25)];
    }

    public IEnumerable<string> Warnings()
    {
        var end = Steps.FindIndex(step => step.Survival == 0);
        if (end < 0 || Steps[end].Time == LastExit)
        {
            yield break;
        }

        var time = Steps[end].Time;
        var later = history.Sets.Entries[history.Sets.Times.CountBefore(time)..].Sum();
        yield return $"Survival reaches 0 at time {TimeAxis.Words(time)}, when {later:N0} of the subjects have yet to enter, so it " +
            "says nothing of them. Give --start a later time, by which more are at risk.";
    }

    private Estimate[] SurvivalAt(double[] times)
    {
        var estimates = GC.AllocateUninitializedArray<Estimate>(times.Length);
        double survival = 1, greenwood = 0;
        for (int row = 0, next = 0; row < times.Length; row++)
        {
            for (; next < Steps.Count && Steps[next].Time <= times[row]; next++)
            {
                var step = Steps[next];
                survival = step.Survival;
                greenwood += (double)step.Events / step.AtRisk / (step.AtRisk - step.Events);
            }

            estimates[row] = survival == 0 ? Estimate.Alone(0)
                : times[row] > LastExit ? Estimate.None
                : new Estimate(survival, survival * Math.Sqrt(greenwood));
        }

        return estimates;
    }

    // A curve that is flat at exactly this height gives the middle of the flat stretch.
    private double FirstReaching(double surviving, Func<int, double> heightAt)
    {
        for (var step = 0; step < Steps.Count; step++)
        {
            var height = heightAt(step);
            if (height <= surviving + LevelTolerance)
            {
                var next = step + 1 < Steps.Count ? Steps[step + 1].Time : LastExit;
                return height >= surviving - LevelTolerance ? (Steps[step].Time + next) / 2 : Steps[step].Time;
            }
        }

        return double.NaN;
    }
}
