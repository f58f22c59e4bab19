using NatHist.Core.Numerics;

namespace NatHist.Methods.Sero.Planning;

internal enum Allocation
{
    Each,
    Equal,
    Proportional,
    Optimal,
}

/// <summary>Stratified random sampling, aimed at the Wald width of the overall prevalence.</summary>
internal sealed class StratifiedDesign(Stratum[] strata, SizeGoal goal, double level)
{
    private readonly double _people = strata.Sum(stratum => stratum.Population);
    private readonly double _z = StandardNormal.CriticalValue(level);

    /// <summary>The sera from each stratum. One that would need more than its people is taken whole, and adds no variance.</summary>
    public int[] Allocate(Allocation allocation)
    {
        var allowedVariance = Math.Pow(goal.ApparentWidth / (2 * _z), 2) / goal.DesignEffect;
        var sizes = Array.ConvertAll(strata, stratum => stratum.Population);
        List<int> sampled = [.. Enumerable.Range(0, strata.Length)];
        double Pull(int index) => allocation switch
        {
            Allocation.Equal => 1,
            Allocation.Proportional => Share(index),
            _ => Share(index) * Math.Sqrt(Variance(index) / strata[index].Cost),
        };

        do
        {
            var perPull = sampled.Sum(index => Share(index) * Share(index) * Variance(index) / Pull(index))
                / (allowedVariance + (sampled.Sum(index => Share(index) * Variance(index)) / _people));
            sampled.ForEach(index => sizes[index] = Math.Min(perPull * Pull(index), strata[index].Population));
        }
        while (sampled.RemoveAll(index => sizes[index] == strata[index].Population) > 0);

        return Array.ConvertAll(sizes, SizeGoal.RoundUp);
    }

    /// <summary>The Wald width of the overall prevalence; NaN if the strata have no populations to weight them by.</summary>
    public double Width(IEnumerable<int> sizes)
    {
        double Part(int size, int index) =>
            Share(index) * Share(index) * Math.Max(0, 1 - (size / strata[index].Population)) * Variance(index) / size;

        return 2 * _z * Math.Sqrt(goal.DesignEffect * sizes.Select(Part).Sum()) / goal.Assay.Youden;
    }

    private double Share(int index) => strata[index].Population / _people;

    private double Variance(int index)
    {
        var apparent = goal.Assay.Apparent(strata[index].Prevalence);
        return apparent * (1 - apparent);
    }
}
