namespace NatHist.Methods.Sero.Fit.Link;

/// <summary>One regression that a link model tries.</summary>
/// <param name="Powers">Of age, in rising order; none for a spline.</param>
[GenerateSerializer, Immutable]
internal sealed record Candidate(LinkKind Link, double[] Powers)
{
    public static string[] PowerTerms { get; } = ["power_1", "power_2"];

    public bool IsStraightLine => Powers is [1];

    /// <summary>It has a logarithm or a negative power, which have no value at 0.</summary>
    public bool NeedsPositiveAge => Powers.Any(power => power <= 0) || (Powers is [var first, var second] && first == second);

    /// <summary>In order of link, and then of powers.</summary>
    public static Candidate[] AllOf(ModelKind kind, FitSettings settings)
    {
        double[] Choices(int position) => settings.FixedValue(PowerTerms[position]) is { } power ? [power] : settings.Link.Powers;

        var singles = Choices(0).Select(power => new[] { power });
        var pairs = from first in Choices(0) from second in Choices(1) where first <= second select new[] { first, second };
        IEnumerable<double[]> powers = kind switch
        {
            ModelKind.Glm => [[1]],
            ModelKind.Weibull or ModelKind.Loglogistic => [[0]],
            ModelKind.Fp1 => singles,
            ModelKind.Fp2 => pairs,
            ModelKind.Fp => Choices(0).Union([1]).Order().Select(power => new[] { power }).Concat(pairs),
            _ => [[]],
        };
        LinkKind[] links = kind switch
        {
            ModelKind.Weibull => [LinkKind.Cloglog],
            ModelKind.Loglogistic => [LinkKind.Logit],
            _ => settings.Link.Links,
        };
        return [.. from link in links from chosen in powers select new Candidate(link, chosen)];
    }
}
