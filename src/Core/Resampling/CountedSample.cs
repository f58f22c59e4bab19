using System.Runtime.CompilerServices;
using NatHist.Core.Randomness;

namespace NatHist.Core.Resampling;

/// <summary>
/// A sample as cells of like subjects: rows, patterns of results or whole clusters. A resample only changes the cells' counts,
/// so whatever was sorted or tabulated once stays so.
/// </summary>
/// <param name="Counts">The subjects in each cell, as whole numbers.</param>
/// <param name="Strata">Each cell's stratum, numbered from 0, whose size a resample keeps. Null for one stratum.</param>
[GenerateSerializer, Immutable]
internal sealed record CountedSample(double[] Counts, int[]? Strata = null)
{
    // A binomial variate costs about as much as drawing this many subjects one by one.
    private const int SubjectsPerBinomial = 40;

    /// <summary>Nanoseconds for one resample, roughly.</summary>
    public double Cost => 3 * Math.Min(Counts.Sum(), (double)SubjectsPerBinomial * Counts.Length);

    private Stratum[] Parts => field ??= Split();

    /// <summary>One subject in each cell.</summary>
    public static CountedSample OfRows(int rows, int[]? strata = null) => new([.. Enumerable.Repeat(1.0, rows)], strata);

    /// <summary>The cells' counts after drawing, with replacement, as many subjects from each stratum as it has.</summary>
    public double[] Resample(RandomStream random) => Resample(random, new double[Counts.Length]);

    /// <summary>The same, written over <paramref name="counts"/>.</summary>
    public double[] Resample(RandomStream random, double[] counts)
    {
        Array.Clear(counts);
        foreach (var stratum in Parts)
        {
            if (stratum.CellOfSubject is { } cells)
            {
                DrawSubjects(cells, random, counts);
            }
            else
            {
                DrawCells(stratum, random, counts);
            }
        }

        return counts;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void DrawSubjects(int[] cellOfSubject, RandomStream random, double[] counts)
    {
        for (var draw = 0; draw < cellOfSubject.Length; draw++)
        {
            counts[cellOfSubject[random.Below(cellOfSubject.Length)]]++;
        }
    }

    // A multinomial variate, as a chain of binomial ones.
    private void DrawCells(Stratum stratum, RandomStream random, double[] counts)
    {
        var toDraw = stratum.Subjects;
        double remaining = stratum.Subjects;
        foreach (var cell in stratum.Cells)
        {
            var drawn = random.Binomial(toDraw, Counts[cell] / remaining);
            counts[cell] = drawn;
            toDraw -= drawn;
            remaining -= Counts[cell];
        }
    }

    private Stratum[] Split()
    {
        var strata = Strata ?? new int[Counts.Length];
        var cells = Tables.Levels.RowsByCode(strata, strata.Length == 0 ? 0 : strata.Max() + 1);
        return Array.ConvertAll(cells, all => StratumOf(Array.FindAll(all, cell => Counts[cell] > 0)));
    }

    private Stratum StratumOf(int[] cells)
    {
        var subjects = (int)cells.Sum(cell => Counts[cell]);
        if (subjects > (long)SubjectsPerBinomial * cells.Length)
        {
            return new Stratum(cells, subjects, CellOfSubject: null);
        }

        var cellOfSubject = new int[subjects];
        var filled = 0;
        foreach (var cell in cells)
        {
            cellOfSubject.AsSpan(filled, (int)Counts[cell]).Fill(cell);
            filled += (int)Counts[cell];
        }

        return new Stratum(cells, subjects, cellOfSubject);
    }

    /// <param name="Cells">Those that are not empty.</param>
    private sealed record Stratum(int[] Cells, int Subjects, int[]? CellOfSubject);
}
