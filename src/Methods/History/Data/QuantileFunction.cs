using NatHist.Core.Numerics;

namespace NatHist.Methods.History.Data;

/// <summary>A law given by its quantiles, linear between knots. Two knots at one probability make a jump.</summary>
/// <param name="Probabilities">From 0 to 1, never falling.</param>
/// <param name="Values">Never falling.</param>
[GenerateSerializer, Immutable]
internal sealed record QuantileFunction(double[] Probabilities, double[] Values)
{
    /// <summary>A law of more distinct values is thinned to this many equally likely ones, so that a job stays small.</summary>
    public const int MostSteps = 4096;

    /// <summary>The law that picks one of the values at random.</summary>
    public static QuantileFunction OfSample(IEnumerable<double> values) => OfSurvival(KaplanMeier.Estimate(values, []), 0);

    /// <summary>The law of a survival curve. What the curve leaves at its end is placed at <paramref name="longest"/>.</summary>
    public static QuantileFunction OfSurvival(IReadOnlyList<SurvivalStep> curve, double longest)
    {
        List<Step> steps = [.. curve.Select(step => new Step(step.Time, 1 - step.Survival))];
        if (steps.Count == 0 || steps[^1].Reaches < 1)
        {
            steps.Add(new Step(longest, 1));
        }

        var exact = OfSteps(steps);
        return steps.Count <= MostSteps
            ? exact
            : OfSteps([.. exact.EquallyLikelyValues().Select((value, i) => new Step(value, (i + 1.0) / MostSteps))]);
    }

    /// <summary>The quantile at a probability strictly between 0 and 1.</summary>
    public double At(double probability)
    {
        var found = Probabilities.AsSpan().BinarySearch(probability);
        if (found >= 0)
        {
            return Values[found];
        }

        var above = ~found;
        var share = (probability - Probabilities[above - 1]) / (Probabilities[above] - Probabilities[above - 1]);
        return Values[above - 1] + (share * (Values[above] - Values[above - 1]));
    }

    /// <summary>The distribution function: the chance of this value or less.</summary>
    public double ShareUpTo(double value)
    {
        int above = 0, end = Values.Length;
        while (above < end)
        {
            var middle = (above + end) / 2;
            (above, end) = Values[middle] <= value ? (middle + 1, end) : (above, middle);
        }

        if (above == 0 || above == Values.Length)
        {
            return above == 0 ? 0 : 1;
        }

        var share = (value - Values[above - 1]) / (Values[above] - Values[above - 1]);
        return Probabilities[above - 1] + (share * (Probabilities[above] - Probabilities[above - 1]));
    }

    /// <summary>The middle quantile of each of <see cref="MostSteps"/> equal stretches of probability.</summary>
    public IEnumerable<double> EquallyLikelyValues() => Enumerable.Range(0, MostSteps).Select(i => At((i + 0.5) / MostSteps));

    private static QuantileFunction OfSteps(List<Step> steps) => new(
        [.. steps.SelectMany((step, i) => new[] { i == 0 ? 0 : steps[i - 1].Reaches, step.Reaches })],
        [.. steps.SelectMany(step => new[] { step.Value, step.Value })]);

    private readonly record struct Step(double Value, double Reaches);
}
