using NatHist.Core.Compute;
using NatHist.Core.Randomness;

namespace NatHist.Core.Resampling;

/// <summary>The acceleration of the BCa interval: a = Σd³/(6(Σd²)^1.5), where d is the mean leave-one-out estimate less each.</summary>
internal static class Jackknife
{
    // Leaving out each of very many subjects takes quadratic time, so then they are dealt at random into this many groups. Sums
    // of their influences have the same second and third cumulants in all, and a changes by about 0.4/groups.
    private const int Groups = 2_000;
    private const double AffordableNanoseconds = 2e9;

    // Dealing lists every subject, and counts can stand for more than memory holds.
    private const double MostDealt = 1e8;

    public static async Task<double[]> Accelerations(
        ICompute compute, IBootstrapStatistic statistic, CountedSample sample, int termCount, StreamKey key)
    {
        int[] cells = [.. Enumerable.Range(0, sample.Counts.Length).Where(cell => sample.Counts[cell] > 0)];
        var canDeal = cells.Length > Groups && sample.Counts.Sum() <= MostDealt;
        var isExact = !canDeal || cells.Length * statistic.Cost <= AffordableNanoseconds;

        // The subjects of a cell are alike, so one of them stands for all.
        var omitted = isExact ? Array.ConvertAll(cells, cell => new[] { cell }) : Deal(sample, cells, key.StreamAt(-1));
        compute.BeginStage("Jackknife", omitted.Length);
        var refits = await compute.Replicate(omitted.Length, new LeaveOut(statistic, sample.Counts, omitted));
        Omission[] OmissionsOf(int term) =>
        [
            .. refits
                .Select((refit, index) => new Omission(refit.Terms?.Values[term] ?? double.NaN, isExact ? sample.Counts[cells[index]] : 1))
                .Where(omission => double.IsFinite(omission.Estimate)),
        ];

        return [.. Enumerable.Range(0, termCount).Select(term => Acceleration(OmissionsOf(term)))];
    }

    private static double Acceleration(Omission[] omissions)
    {
        if (omissions.Length == 0)
        {
            return double.NaN;
        }

        if (omissions.All(omission => BootstrapDistribution.Tie(omission.Estimate, omissions[0].Estimate)))
        {
            return 0;
        }

        var mean = omissions.Sum(omission => omission.Weight * omission.Estimate) / omissions.Sum(omission => omission.Weight);
        double SumOfPowers(int power) => omissions.Sum(omission => omission.Weight * Math.Pow(mean - omission.Estimate, power));

        return SumOfPowers(3) / (6 * Math.Pow(SumOfPowers(2), 1.5));
    }

    private static int[][] Deal(CountedSample sample, int[] cells, RandomStream random)
    {
        int[] subjects = [.. cells.SelectMany(cell => Enumerable.Repeat(cell, (int)sample.Counts[cell]))];
        var groups = Array.ConvertAll(subjects, _ => random.Below(Groups));
        return Array.ConvertAll(Tables.Levels.RowsByCode(groups, Groups), group => Array.ConvertAll(group, subject => subjects[subject]));
    }

    private readonly record struct Omission(double Estimate, double Weight);
}

/// <param name="Omitted">For each evaluation, the cell of every subject who is left out.</param>
[GenerateSerializer, Immutable]
internal sealed record LeaveOut(IBootstrapStatistic Statistic, double[] Counts, int[][] Omitted) : IReplicateWork<Refitted>
{
    public int BatchSize => BootstrapPlan.BatchSizeFor(Statistic.Cost + Counts.Length);

    public Refitted Run(int index, CancellationToken cancellation)
    {
        double[] counts = [.. Counts];
        foreach (var cell in Omitted[index])
        {
            counts[cell]--;
        }

        return new Refitted(Statistic.Evaluate(counts, withErrors: false, cancellation), []);
    }
}
