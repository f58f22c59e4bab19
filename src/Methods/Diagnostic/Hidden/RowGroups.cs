namespace NatHist.Methods.Diagnostic.Hidden;

internal enum RowLikeness
{
    /// <summary>The same population, and results in the same columns.</summary>
    Design,

    /// <summary>The same population and results.</summary>
    Results,
}

/// <summary>The groups of like rows, numbered in the order in which they first appear.</summary>
internal sealed record RowGroups(int[] FirstRows, int[] GroupOfRow)
{
    /// <summary>Null as soon as there are more than <paramref name="limit"/> groups.</summary>
    public static RowGroups? Of(Patterns rows, RowLikeness likeness, int limit = int.MaxValue)
    {
        var groups = new OrderedDictionary<int, int>(new RowComparer(rows, likeness));
        var groupOfRow = GC.AllocateUninitializedArray<int>(rows.RowCount);
        for (var row = 0; row < groupOfRow.Length; row++)
        {
            if (groups.TryAdd(row, 0, out groupOfRow[row]) && groups.Count > limit)
            {
                return null;
            }
        }

        return new RowGroups([.. groups.Keys], groupOfRow);
    }

    private sealed class RowComparer(Patterns rows, RowLikeness likeness) : IEqualityComparer<int>
    {
        public bool Equals(int x, int y) => (likeness == RowLikeness.Design ? rows.CompareDesigns(x, y) : rows.Compare(x, y)) == 0;

        public int GetHashCode(int obj)
        {
            var hash = rows.PopulationOf(obj);
            foreach (var column in rows.Columns)
            {
                hash = HashCode.Combine(hash, likeness == RowLikeness.Design && !double.IsNaN(column[obj]) ? 0 : column[obj]);
            }

            return hash;
        }
    }
}
