using System.Numerics;

namespace NatHist.Methods.Sparsity.Laws;

/// <summary>Any law of sizes, by sums over one size and convolutions of them.</summary>
internal sealed class WeightedSizes(SizeLaw law) : SizeModel(law)
{
    // Where the sum is less likely than this, a ratio of convolutions may be mostly rounding.
    private const double SmallestTrusted = 1e-18;

    // A fit asks several times for the same sum, and for the same reference.
    private Power? _lastPower;
    private Reference? _lastReference;

    public override double Mle(double meanExcess) =>
        meanExcess == 0 ? 0 : LambdaSearch.Root(lambda => (OneSizeAt(lambda).Law.Expect(h => h) / meanExcess) - 1, meanExcess / 2, 0.5);

    public override double Mu(double lambda) => OneSizeAt(lambda).Law.Expect(Law.Inverse);

    public override double LambdaOf(double mu) => LambdaSearch.Root(lambda => 1 - (Mu(lambda) / mu), 1, 1);

    // The information on ln θ is Var X, and dμ/d ln θ is Cov(X⁻ᵃ, X).
    public override UnitErrors ErrorsAt(double lambda)
    {
        var one = OneSizeAt(lambda).Law;
        var deviation = Math.Sqrt(one.Covariance(h => h, h => h));
        return lambda == 0 ? default : new UnitErrors(
            Law.Theta(lambda) / deviation,
            -one.Covariance(Law.Inverse, h => h) / deviation,
            Math.Sqrt(one.Covariance(Law.Inverse, Law.Inverse)));
    }

    public override DiscreteLaw SumLaw(long n, double lambda) => SumOf(n - 1, lambda).Plus(OneSizeAt(lambda).Law);

    public override DiscreteLaw SumLawByFourier(long n, double lambda)
    {
        var one = OneSizeAt(lambda).Law;
        var stretch = StretchOfSum(n, one);
        var transform = one.Transform(DiscreteLaw.TransformLength(stretch.Length));
        return DiscreteLaw.OfTransform(Array.ConvertAll(transform, value => Complex.Pow(value, n)), stretch);
    }

    public override double LogLikelihoodRatio(long n, long m, double lambda, double reference)
    {
        if (_lastReference?.Lambda != reference)
        {
            _lastReference = new Reference(reference, OneSizeAt(reference).LogTotal);
        }

        return (m * Math.Log(Law.Theta(lambda) / Law.Theta(reference))) - (n * (OneSizeAt(lambda).LogTotal - _lastReference.LogTotal));
    }

    public override double Umvue(long n, long m)
    {
        var lambda = Mle((double)m / n);
        return UmvueFrom(SumOf(n - 1, lambda), m, lambda);
    }

    // Σ P(m)(T₃(m) − μ)², where P(m)·T₃(m) is the convolution with one size's P(h)·X⁻ᵃ.
    public override double UmvueError(long n, double lambda)
    {
        var one = OneSizeAt(lambda).Law;
        var mu = one.Expect(Law.Inverse);
        var sum = SumOf(n - 1, lambda).Plus(one);
        var weighted = SumOf(n - 1, lambda).Plus(one.Times(Law.Inverse));
        double Error(long m) => sum[m] < SmallestTrusted ? 0 : Math.Min(weighted[m] / sum[m], Law.LargestMu) - mu;

        return Math.Sqrt(sum.Expect(m => Error(m) * Error(m)));
    }

    // A long right tail reaches as far beyond the sum's mean as it does beyond one size's.
    private static Stretch StretchOfSum(long n, DiscreteLaw one)
    {
        var stretch = Stretch.Around(n * one.Expect(h => h), Math.Sqrt(n * one.Covariance(h => h, h => h)));
        return new Stretch(Math.Max(0, stretch.First - one.Probabilities.Length), stretch.Last + one.Probabilities.Length);
    }

    private static DiscreteLaw ByDoubling(long n, DiscreteLaw one)
    {
        if (n <= 1)
        {
            return n == 0 ? DiscreteLaw.AtZero : one;
        }

        var half = ByDoubling(n / 2, one);
        var doubled = half.Plus(half);
        return (n % 2 == 0 ? doubled : doubled.Plus(one)).Within(StretchOfSum(n, one));
    }

    private DiscreteLaw SumOf(long n, double lambda)
    {
        if (_lastPower is null || _lastPower.N != n || _lastPower.Lambda != lambda)
        {
            _lastPower = new Power(n, lambda, ByDoubling(n, OneSizeAt(lambda).Law));
        }

        return _lastPower.Law;
    }

    private sealed record Power(long N, double Lambda, DiscreteLaw Law);

    private sealed record Reference(double Lambda, double LogTotal);
}
