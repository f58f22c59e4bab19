using NatHist.Core.Numerics;

namespace NatHist.Methods.Sero.Fit.Hazard;

/// <summary>λ is constant between knots, which stay in true age whatever the onset. With no knots it is Muench's model.</summary>
internal sealed class PiecewiseForm : HazardForm
{
    // With this much hazard behind them, hardly one in ten million is left to be infected.
    private const double Saturated = 16;

    // A rate at its upper bound gathers this much hazard before the next age in the data.
    private const double Overwhelming = 20;

    private readonly double[] _firstAges;

    /// <param name="ages">Those in the data, in rising order.</param>
    /// <param name="reverts">With seroreversion, any rate can be told from a larger one.</param>
    public PiecewiseForm(double[] knots, double[] ages, bool reverts)
    {
        Knots = knots;
        double[] starts = [0, .. knots];
        _firstAges = [.. starts.Select((start, piece) => Math.Min(ages.FirstOrDefault(age => age > start, start + 1), End(piece)))];
        Terms =
        [
            .. starts.Select((start, piece) => new Term(
                knots.Length == 0 ? "foi" : $"foi_{piece + 1}",
                reverts ? Interval.Positive : new Interval(0, Overwhelming / (_firstAges[piece] - start)))),
        ];
    }

    public override Term[] Terms { get; }

    public override double[] Knots { get; }

    public override double Cumulative(double age, double onset, double[] values, Span<double> slopes)
    {
        double cumulative = 0;
        for (var piece = 0; piece < Terms.Length; piece++)
        {
            slopes[piece] = Exposure(piece, age, onset);
            cumulative += values[piece] * slopes[piece];
        }

        return cumulative;
    }

    public override double Force(double age, double onset, double[] values) => values[PieceAt(age)];

    public override double OnsetSlope(double age, double onset, double[] values) => -values[PieceAt(onset)];

    public override void Guess(double[] values, double rate, double age) => Array.Fill(values, rate, 0, Terms.Length);

    public override void Settle(double[] values, double onset)
    {
        var slopes = new double[Terms.Length];
        for (var piece = 0; piece < Terms.Length; piece++)
        {
            if (double.IsFinite(Terms[piece].Bounds.Upper) && Cumulative(_firstAges[piece], onset, values, slopes) > Saturated)
            {
                values[piece] = Terms[piece].Bounds.Upper;
            }
        }
    }

    /// <summary>
    /// The solution of F′ = λ(1 − F) − RF. In a piece of length t, F becomes F·e^(−rt) + λ(1 − e^(−rt))/r, with r = λ + R.
    /// </summary>
    /// <param name="slopes">Those of F by each rate.</param>
    public Reverting WithSeroreversion(double age, double onset, double reversion, double[] values, Span<double> slopes)
    {
        var state = new Reverting(Chance.None, OnsetSlope: -values[PieceAt(onset)], ReversionSlope: 0);
        for (var piece = 0; piece < Terms.Length; piece++)
        {
            var (positive, negative) = state.Prevalence;
            var (rate, time) = (values[piece], Exposure(piece, age, onset));
            var moments = DecayMoments.Of((rate + reversion) * time);
            var spent = time * moments.Zeroth;
            var byTotalRate = -time * ((positive * moments.Decay) + (rate * time * moments.First));
            for (var earlier = 0; earlier < piece; earlier++)
            {
                slopes[earlier] *= moments.Decay;
            }

            slopes[piece] = byTotalRate + spent;
            state = new Reverting(
                new Chance((positive * moments.Decay) + (rate * spent), (negative * moments.Decay) + (reversion * spent)),
                state.OnsetSlope * moments.Decay,
                (state.ReversionSlope * moments.Decay) + byTotalRate);
        }

        return state;
    }

    private double End(int piece) => piece < Knots.Length ? Knots[piece] : double.PositiveInfinity;

    private double Exposure(int piece, double age, double onset) =>
        Math.Max(0, Math.Min(age, End(piece)) - (piece == 0 ? onset : Math.Max(Knots[piece - 1], onset)));

    private int PieceAt(double age)
    {
        var piece = 0;
        while (age >= End(piece))
        {
            piece++;
        }

        return piece;
    }
}

/// <summary>The prevalence under seroreversion, with its derivatives by the onset and by the rate of reversion.</summary>
internal readonly record struct Reverting(Chance Prevalence, double OnsetSlope, double ReversionSlope);
