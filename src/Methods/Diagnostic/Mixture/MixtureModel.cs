using NatHist.Core.Compute;
using NatHist.Core.Randomness;
using NatHist.Methods.Diagnostic.Hidden;

namespace NatHist.Methods.Diagnostic.Mixture;

/// <summary>A mixture whose rows need no more than a log-density and a few weighted sums in each class.</summary>
[GenerateSerializer, Immutable]
internal abstract record MixtureModel : HiddenModel
{
    private const int MostPicks = 50;

    public sealed override int Classes => SharesOfClasses.Classes;

    protected abstract ClassShares SharesOfClasses { get; }

    /// <summary>A row for each class, picked as random subjects. They differ, unless the rows hardly do.</summary>
    public static int[] PickRows(Patterns rows, int classes, RandomStream random)
    {
        var picked = new List<int>();
        var subjects = rows.Subjects;
        for (var picks = 0; picked.Count < classes; picks++)
        {
            // Rare rows get their turn when the common ones keep coming up.
            var row = rows.Counts is { } counts && picks < MostPicks
                ? RowAt(counts, subjects * random.Uniform())
                : random.Below(rows.RowCount);
            if (picks >= 2 * MostPicks || !picked.Exists(other => rows.Columns.All(column => column[row].Equals(column[other]))))
            {
                picked.Add(row);
            }
        }

        return [.. picked];
    }

    public sealed override double[] Expect(Patterns rows, double[] point, RowFits? fits = null)
    {
        var sums = new double[Space.Size + 1];
        var memberships = new Memberships(SharesOfClasses, rows, point, sums, fits);
        foreach (var block in memberships.Blocks)
        {
            memberships.Begin(block);
            for (var latent = 0; latent < Classes; latent++)
            {
                AddLogDensities(rows, block, latent, point, memberships[latent][..block.Count]);
            }

            memberships.Weigh();
            for (var latent = 0; latent < Classes; latent++)
            {
                AddSums(rows, block, latent, memberships[latent][..block.Count], sums);
            }
        }

        return sums;
    }

    /// <summary>count · ln(chance), which is 0 for no count even at a chance of 0.</summary>
    protected static double Times(double count, double logChance) => count == 0 ? 0 : count * logChance;

    protected abstract void AddLogDensities(Patterns rows, IndexRange block, int latent, double[] point, Span<double> logs);

    protected virtual void AddSums(Patterns rows, IndexRange block, int latent, ReadOnlySpan<double> subjects, double[] sums)
    {
    }

    private static int RowAt(double[] counts, double subject)
    {
        var row = 0;
        while (row < counts.Length - 1 && (subject -= counts[row]) > 0)
        {
            row++;
        }

        return row;
    }
}
