using System.Runtime.CompilerServices;
using NatHist.Core.Numerics;
using NatHist.Core.Randomness;

namespace NatHist.Methods.Abc.Simulators;

/// <summary>The intervals between the events of several gamma renewal processes, pooled (Kartsonaki 2014, section 2.5).</summary>
/// <remarks>One more process, slower than the others, makes up a fraction, so that their number can be varied smoothly.</remarks>
[GenerateSerializer, Immutable]
internal sealed record RenewalModel : IBuiltInModel
{
    private const int Lags = 5;

    // In windows. A sum of rounded intervals that lies on a window's end may pass it by a last digit.
    private const double EndTolerance = 1e-9;

    private static readonly double[] Windows = [1, 5, 10, 20];

    public ModelParameter[] Parameters =>
    [
        new("theta", AllowedRange.Positive, new Prior(PriorFamily.Loguniform, 1, 20)),
        new("beta", AllowedRange.Positive, new Prior(PriorFamily.Loguniform, 0.5, 50)),
        new("processes", new AllowedRange(new Interval(1, 1e6), "from 1 to 1,000,000"), Prior.Uniform(1, 10)),
    ];

    public string[] SummaryNames => ["mean", "cv", "autocorrelation", .. Windows.Select(window => $"dispersion_{window}")];

    public int FewestRows => Lags + 2;

    public double CostOfValue => 150;

    public string? Objection(double value) => value > 0 ? null : "intervals above 0";

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Draw(ReadOnlySpan<double> parameters, RandomStream random, Span<double> sample)
    {
        var shape = parameters[1];
        var processes = parameters[2];
        var scale = processes * parameters[0] / shape;

        // Each process is known by its scale, and waits under the time of its next event.
        var waiting = new PriorityQueue<double, double>((int)processes + 1);
        for (var process = 0; process < processes; process++)
        {
            // In equilibrium, time 0 falls at a uniform place in a length-biased interval.
            var own = scale / Math.Min(1, processes - process);
            waiting.Enqueue(own, own * Math.Exp(random.LogGamma(shape + 1)) * random.Uniform());
        }

        waiting.TryPeek(out var firing, out var now);
        foreach (ref var interval in sample)
        {
            waiting.DequeueEnqueue(firing, now + (firing * Math.Exp(random.LogGamma(shape))));
            waiting.TryPeek(out firing, out var next);
            interval = next - now;
            now = next;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Summarise(Span<double> sample, Span<double> summaries)
    {
        var total = 0.0;
        foreach (var interval in sample)
        {
            total += interval;
        }

        var mean = total / sample.Length;
        double squares = 0, products = 0;
        for (var i = 0; i < sample.Length; i++)
        {
            var deviation = sample[i] - mean;
            squares += deviation * deviation;
            for (var earlier = Math.Max(0, i - Lags); earlier < i; earlier++)
            {
                products += deviation * (sample[earlier] - mean);
            }
        }

        summaries[0] = mean;
        summaries[1] = Math.Sqrt(squares / sample.Length) / mean;
        summaries[2] = products / squares;
        for (var window = 0; window < Windows.Length; window++)
        {
            summaries[3 + window] = Dispersion(sample, total, Windows[window]);
        }
    }

    // The variance over the mean of the counts in whole windows. Empty windows are never visited, however many they are.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Dispersion(ReadOnlySpan<double> intervals, double total, double width)
    {
        var windows = Math.Floor((total / width) + EndTolerance);
        double time = 0, current = 0;
        long events = 0, squares = 0, inCurrent = 0;
        foreach (var interval in intervals)
        {
            time += interval;
            var window = Math.Max(1, Math.Ceiling((time / width) - EndTolerance));
            if (window > windows)
            {
                break;
            }

            // One more event in a window that has c adds 2c + 1 to the sum of squared counts.
            inCurrent *= window == current ? 1 : 0;
            squares += (2 * inCurrent) + 1;
            inCurrent++;
            events++;
            current = window;
        }

        var mean = events / windows;
        return windows < 2 ? double.NaN : (squares - (events * mean)) / (windows - 1) / mean;
    }
}
