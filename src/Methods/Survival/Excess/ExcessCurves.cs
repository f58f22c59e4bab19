using NatHist.Core;
using NatHist.Core.Numerics;
using NatHist.Methods.Survival.Curves;
using NatHist.Methods.Survival.Data;
using NatHist.Methods.Survival.Hazard;

namespace NatHist.Methods.Survival.Excess;

/// <summary>The cohort against the population, under h_j = β·θ_j (relative) and h_j = α + θ_j (excess).</summary>
internal sealed class ExcessCurves(SurvivalCurve observed, ExpectedMortality expected, double lastExit)
{
    private readonly Jumps _relativeJumps = Jumps.Of(observed.Steps, step => RateSumAt(expected, step.Time));

    public Quantity CumulativeRelative => _relativeJumps.Cumulative("cumulative_relative", lastExit);

    public Quantity ExpectedHazard => Known("expected_hazard", expected.CumulativeHazardAt);

    public Quantity CumulativeExcess => Less(observed.CumulativeHazard, "cumulative_excess", expected.CumulativeHazardAt);

    public Quantity ExpectedSurvival => Known("expected_survival", ExpectedSurvivalAt);

    /// <summary>The Ederer II estimate S/S*.</summary>
    public Quantity CorrectedSurvival
    {
        get
        {
            var survival = observed.Survival;
            static Estimate Scaled(Estimate estimate, double factor) => new(estimate.Value * factor, estimate.StdError * factor);

            Interval Limits(double time, Estimate corrected, double z)
            {
                var share = ExpectedSurvivalAt(time);
                var limits = survival.Limits(time, Scaled(corrected, share), z);
                return corrected.StdError == 0 ? corrected.PlainLimits(z) : new Interval(limits.Lower / share, limits.Upper / share);
            }

            Estimate[] At(double[] times) =>
                [.. survival.At(times).Zip(times, (estimate, time) => Scaled(estimate, 1 / ExpectedSurvivalAt(time)))];

            return new Quantity("corrected_survival", At) { Limits = Limits, Errors = survival.Errors };
        }
    }

    public Quantity RelativeMortality(Smoother smoother) => smoother.Smooth("relative_mortality", _relativeJumps);

    public Quantity ExcessHazard(Smoother smoother) =>
        Less(smoother.Smooth("hazard", observed.HazardJumps), "excess_hazard", time => expected.SmoothedHazardAt(smoother, time));

    private static double RateSumAt(ExpectedMortality expected, double time) => expected.RateSumAt(time) is > 0 and var sum
        ? sum
        : throw new NoAnswerException(
            $"At time {TimeAxis.Words(time)} there is an event, but the life table gives everyone at risk a rate of 0, so relative " +
            "mortality is infinite. Use a table with rates above 0, as wider bands of age have.");

    private static Quantity Known(string name, Func<double, double> value) =>
        new(name, times => Array.ConvertAll(times, time => Estimate.Alone(value(time))));

    // What is known takes nothing from the error. The difference may be negative, so its limits are plain.
    private static Quantity Less(Quantity estimated, string name, Func<double, double> known) =>
        new(name, times => [.. estimated.At(times).Zip(times, (estimate, time) => estimate with { Value = estimate.Value - known(time) })])
        {
            Limits = (_, estimate, z) => estimate.PlainLimits(z),
            Errors = estimated.Errors,
        };

    private double ExpectedSurvivalAt(double time) => Math.Exp(-expected.CumulativeHazardAt(time));
}
