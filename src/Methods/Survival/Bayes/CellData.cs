using NatHist.Core;
using NatHist.Methods.Survival.Data;

namespace NatHist.Methods.Survival.Bayes;

/// <summary>Subjects whose event lies in one of the cells from <paramref name="First"/> to <paramref name="Last"/>.</summary>
[GenerateSerializer, Immutable]
internal readonly record struct CellRange(int First, int Last, long Subjects);

/// <summary>What the data say of the cells (t_{j−1}, t_j], of which the last lies beyond the breaks.</summary>
/// <param name="Entering">The subjects who enter at the start of each cell.</param>
/// <param name="Ranges">In order of their last cell, and then of their first.</param>
[GenerateSerializer, Immutable]
internal sealed record CellData(double[] Breaks, long[] Entering, CellRange[] Ranges)
{
    public int CellCount => Breaks.Length + 1;

    public static CellData Of(Cohort cohort, BayesOptions options)
    {
        var (followUp, table) = (cohort.FollowUp, cohort.Table);
        double[] times = options.Breaks.Length > 0 ? options.Breaks : [.. followUp.Exits, .. followUp.Entries ?? [], .. cohort.Ends ?? []];
        var breaks = TimeAxis.Tidy(times.Where(time => time > 0 && double.IsFinite(time)));
        if (breaks.Length == 0)
        {
            throw new InputException("The sampler needs a break after time 0. Give some, as in --breaks 6:48:6.");
        }

        var entering = new long[breaks.Length + 1];
        var subjects = new Dictionary<CellRange, long>();
        for (var row = 0; row < followUp.RowCount; row++)
        {
            var (entry, time) = (followUp.EntryOf(row), followUp.Exits[row]);
            var entryCell = breaks.CountUpTo(entry);
            if (entry != (entryCell == 0 ? 0 : breaks[entryCell - 1]))
            {
                var source = cohort.TableRows[row];
                throw table.Fault(
                    source,
                    options.Entry!,
                    $"the entry {table[options.Entry!].TextAt(source)} is neither 0 nor a break. Add it to --breaks, or leave that out.");
            }

            var end = cohort.Ends?[row] ?? (followUp.Events[row] ? time : double.PositiveInfinity);
            var last = breaks.CountBefore(end);
            var range = new CellRange(end == time ? last : breaks.CountUpTo(time), last, 0);
            entering[entryCell] += followUp.CountOf(row);
            subjects[range] = subjects.GetValueOrDefault(range) + followUp.CountOf(row);
        }

        var ranges = subjects.Select(pair => pair.Key with { Subjects = pair.Value });
        return new CellData(breaks, entering, [.. ranges.OrderBy(range => range.Last).ThenBy(range => range.First)]);
    }
}
