using NatHist.Core.Numerics;

namespace NatHist.Methods.Sero.Planning;

/// <summary>The chance of every count of positives that can change a sum in double precision.</summary>
internal sealed class BinomialChances
{
    private const double Negligible = 1e-20;

    private readonly double[] _chances;

    /// <summary>By the ratios of neighbouring terms, from the mode outwards, so that nothing overflows at any size.</summary>
    public BinomialChances(int trials, double probability)
    {
        Probability = probability;
        Mean = trials * probability;
        StandardDeviation = Math.Sqrt(Mean * (1 - probability));
        var odds = probability / (1 - probability);
        var mode = (int)Math.Min((trials + 1.0) * probability, trials);
        List<double> terms = [1];
        for (var count = mode; count > 0 && terms[^1] > Negligible; count--)
        {
            terms.Add(terms[^1] * count / ((trials - count + 1) * odds));
        }

        First = mode - terms.Count + 1;
        terms.Reverse();
        for (var count = mode; count < trials && terms[^1] > Negligible; count++)
        {
            terms.Add(terms[^1] * (trials - count) * odds / (count + 1));
        }

        var total = terms.Sum();
        _chances = [.. terms.Select(term => term / total)];
    }

    public double Probability { get; }

    public double Mean { get; }

    public double StandardDeviation { get; }

    public int First { get; }

    public int Last => First + _chances.Length - 1;

    public double this[int count] => _chances[count - First];

    public double Expectation(Func<int, double> value)
    {
        double sum = 0;
        for (var count = First; count <= Last; count++)
        {
            sum += this[count] * value(count);
        }

        return sum;
    }

    public double Chance(Func<int, bool> happens) => Math.Min(Expectation(count => happens(count) ? 1 : 0), 1);

    /// <summary>∫(B − Φ)² dΦ, for this distribution function B and the normal one of the same mean and variance.</summary>
    public double CramerVonMises()
    {
        // Where B is constant, the integral is a difference of (Φ − B)³/3.
        double distance = 0, below = 0, normalBefore = 0;
        for (var count = First; count <= Last; count++)
        {
            var normal = StandardNormal.Cdf((count - Mean) / StandardDeviation);
            distance += Math.Pow(normal - below, 3) - Math.Pow(normalBefore - below, 3);
            below += this[count];
            normalBefore = normal;
        }

        return (distance + Math.Pow(1 - normalBefore, 3)) / 3;
    }
}
