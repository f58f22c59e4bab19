namespace NatHist.Methods.Sero.Fit.Hazard;

/// <summary>e⁻ˣ, and the integrals of uⁿe^(−xu) over u from 0 to 1 for n = 0, 1 and 2, precise even as x goes to 0.</summary>
internal readonly record struct DecayMoments(double Decay, double Zeroth, double First, double Second)
{
    private const double SeriesBelow = 0.1;

    // By parts, x·mₙ = n·mₙ₋₁ − e⁻ˣ. Upwards that cancels for small x, and downwards it does not.
    public static DecayMoments Of(double x)
    {
        var decay = Math.Exp(-x);
        if (Math.Abs(x) >= SeriesBelow)
        {
            var inverse = 1 / x;
            var mean = (1 - decay) * inverse;
            var next = (mean - decay) * inverse;
            return new DecayMoments(decay, mean, next, ((2 * next) - decay) * inverse);
        }

        // m₂ = 2e⁻ˣ Σ xʲ/(j + 3)!
        var series = 1.0;
        for (var factor = 12; factor > 3; factor--)
        {
            series = 1 + (series * x / factor);
        }

        var second = decay * series / 3;
        var first = ((x * second) + decay) / 2;
        return new DecayMoments(decay, (x * first) + decay, first, second);
    }
}
