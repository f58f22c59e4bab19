using NatHist.Methods.Diagnostic.Hidden;

namespace NatHist.Methods.Diagnostic.Latent;

/// <summary>
/// The four places that a pair of dependent tests has in one class of a point. They hold its cells, unless both tests are held and
/// leave only the covariance free. The first two then weigh the tables of the lowest and the highest covariance, which EM can mix.
/// </summary>
/// <param name="Start">The first of the places.</param>
/// <param name="HeldFirst">The first test's chance of a positive result, or NaN if it is free.</param>
internal readonly record struct PairInClass(int Start, double HeldFirst, double HeldSecond)
{
    private const int Lowest = 0;
    private const int Highest = 1;

    public Simplex[] Simplices => (double.IsNaN(HeldFirst), double.IsNaN(HeldSecond)) switch
    {
        (true, true) => [Simplex.Run(Start, TestPair.Cells)],
        (false, true) => [Part(1 - HeldFirst, 0, 1), Part(HeldFirst, 2, 3)],
        (true, false) => [Part(1 - HeldSecond, 0, 2), Part(HeldSecond, 1, 3)],
        _ when MixesExtremes => [Part(1, Lowest, Highest), Part(0, 2), Part(0, 3)],

        // A chance of 0 or 1 leaves no room for dependence.
        _ => [Part(Extreme(Lowest, 0), 0), Part(Extreme(Lowest, 1), 1), Part(Extreme(Lowest, 2), 2), Part(Extreme(Lowest, 3), 3)],
    };

    private bool MixesExtremes => HeldFirst is > 0 and < 1 && HeldSecond is > 0 and < 1;

    /// <summary>The chance of any of these cells.</summary>
    public double Chance(double[] point, params ReadOnlySpan<int> cells)
    {
        var sum = 0.0;
        foreach (var cell in cells)
        {
            sum += MixesExtremes ? Weighted(point, Lowest, cell) + Weighted(point, Highest, cell) : point[Start + cell];
        }

        return sum;
    }

    /// <summary>Shares some subjects between the places that their results allow.</summary>
    public void AddCounts(double[] point, int[] cells, double subjects, double[] counts)
    {
        var total = Chance(point, cells);
        foreach (var cell in total > 0 ? cells : [])
        {
            if (MixesExtremes)
            {
                counts[Start + Lowest] += subjects * Weighted(point, Lowest, cell) / total;
                counts[Start + Highest] += subjects * Weighted(point, Highest, cell) / total;
            }
            else
            {
                counts[Start + cell] += subjects * point[Start + cell] / total;
            }
        }
    }

    private Simplex Part(double total, params int[] places)
    {
        var start = Start;
        return new Simplex(Array.ConvertAll(places, place => start + place), total);
    }

    private double Weighted(double[] point, int extreme, int cell) => point[Start + extreme] * Extreme(extreme, cell);

    // Fréchet's bounds. The highest covariance fills the cells that agree as far as the margins allow, and the lowest the others.
    private double Extreme(int extreme, int cell)
    {
        var first = cell / 2 == 1 ? HeldFirst : 1 - HeldFirst;
        var second = cell % 2 == 1 ? HeldSecond : 1 - HeldSecond;
        var agrees = cell / 2 == cell % 2;
        var most = Math.Min(first, second);
        return agrees == (extreme == Highest) ? most : Math.Max(0, most - (1 - Math.Max(first, second)));
    }
}
