using System.Runtime.CompilerServices;

namespace NatHist.Methods.Effects.Cox;

/// <summary>Sums over the events of one time: of ln D, 1/D and f/D, and of the products of the last two.</summary>
internal readonly record struct Denominators(
    double Log, double Inverse, double Shared, double InverseSquared, double InverseTimesShared, double SharedSquared)
{
    private const int ShortestRun = 32;

    // Over a run of events in which D falls by no more than this share, three points give the sums to 13 digits.
    private const double LargestFall = 1.0 / 64;

    /// <summary>With Dₗ = S − fₗE and fₗ = l/d. The work grows as ln d, since grouped data can tie millions of events.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Denominators ByEfron(double events, double atRisk, double failing)
    {
        var sums = default(Denominators);
        var pole = events * atRisk / failing;
        for (double first = 0, run; first < events; first += run)
        {
            run = Math.Min(events - first, Math.Floor(LargestFall * (pole - first)));
            if (!(run >= ShortestRun))
            {
                run = 1;
                sums = sums.Plus(1, first / events, atRisk, failing);
                continue;
            }

            // Gauss's rule for a sum over equally spaced points, which is exact up to degree 5.
            var middle = first + ((run - 1) / 2);
            var offset = Math.Sqrt(((3 * run * run) - 7) / 20);
            var outer = run * ((run * run) - 1) / (24 * offset * offset);
            sums = sums.Plus(outer, (middle - offset) / events, atRisk, failing)
                .Plus(run - (2 * outer), middle / events, atRisk, failing)
                .Plus(outer, (middle + offset) / events, atRisk, failing);
        }

        return sums;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Denominators Plus(double weight, double share, double atRisk, double failing)
    {
        var denominator = atRisk - (share * failing);
        var inverse = 1 / denominator;
        var shared = share * inverse;
        return new Denominators(
            Log + (weight * Math.Log(denominator)),
            Inverse + (weight * inverse),
            Shared + (weight * shared),
            InverseSquared + (weight * inverse * inverse),
            InverseTimesShared + (weight * inverse * shared),
            SharedSquared + (weight * shared * shared));
    }
}
