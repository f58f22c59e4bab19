namespace NatHist.Core.Randomness;

internal static class BetaVariates
{
    // Beyond this, rounding in the test of acceptance would begin to show.
    private const double MostTotalShape = 1e9;

    /// <summary>
    /// The law of <see cref="Variates.LogitBeta"/> at a third of the cost, for the inner loop of a sampler. The logit is drawn by
    /// rejection from a logistic law (Cheng 1978).
    /// </summary>
    public static double LogitBetaByRejection(this RandomStream random, double a, double b)
    {
        var total = a + b;
        if (Math.Min(a, b) <= 1 || total > MostTotalShape)
        {
            return random.LogitBeta(a, b);
        }

        var scale = Math.Sqrt((total - 2) / ((2 * a * b) - total));
        while (true)
        {
            var u = random.Uniform();
            var offset = scale * Math.Log(u / (1 - u));
            var logRatio = (total * Math.Log(total / (b + (a * Math.Exp(offset))))) + (a * offset);
            if (logRatio >= Math.Log(4 * u * (1 - u) * random.Uniform()))
            {
                return Math.Log(a / b) + offset;
            }
        }
    }
}
