using NatHist.Core.Numerics;

namespace NatHist.Methods.Diagnostic.Hidden;

/// <summary>The share of each class in each population. They begin a model's point, population by population.</summary>
/// <param name="Populations">Their names, or one null.</param>
/// <param name="HeldPrevalences">For each population, NaN or the value at which it is held. Null if none is.</param>
[GenerateSerializer, Immutable]
internal sealed record ClassShares(int Classes, string?[] Populations, double[]? HeldPrevalences = null)
{
    public const int MostClasses = 20;
    public const int Healthy = 0;
    public const int Diseased = 1;
    public const string ShareTerm = "class_share";
    public const string PrevalenceTerm = "prevalence";

    public int Size => Classes * Populations.Length;

    public IEnumerable<Simplex> Simplices => Enumerable.Range(0, Populations.Length).SelectMany(population => IsHeld(population)
        ? Simplex.Binary(IndexOf(population, 0), HeldPrevalences![population])
        : [Simplex.Run(IndexOf(population, 0), Classes)]);

    public ClassShares WithOneClass() => new(1, Populations);

    public int IndexOf(int population, int latent) => (population * Classes) + latent;

    public bool IsHeld(int population) => HeldPrevalences is { } held && !double.IsNaN(held[population]);

    /// <summary>Gives every class the same share, except where one is held.</summary>
    public double[] Evenly(double[] point)
    {
        foreach (var population in Enumerable.Range(0, Populations.Length).Where(population => !IsHeld(population)))
        {
            point.AsSpan(IndexOf(population, 0), Classes).Fill(1.0 / Classes);
        }

        return point;
    }

    /// <summary>The expected subjects of a class, from the sums of an E step.</summary>
    public double WeightOf(int latent, double[] sums) =>
        Enumerable.Range(0, Populations.Length).Sum(population => sums[IndexOf(population, latent)]);

    /// <summary>"healthy" and "diseased", or "class 1" and so on.</summary>
    public string NameOf(int latent) => Classes != 2 ? $"class {latent + 1}" : latent == Healthy ? "healthy" : "diseased";

    public IEnumerable<TermEstimate> Terms(double[] point)
    {
        TermEstimate Term(string name, int population, int latent, int? shownClass) =>
            new(name, point[IndexOf(population, latent)], Interval.Unit)
            {
                Population = Populations[population],
                Class = shownClass,
                IsHeld = Classes == 1 || IsHeld(population),
            };

        for (var population = 0; Classes == 2 && population < Populations.Length; population++)
        {
            yield return Term(PrevalenceTerm, population, Diseased, shownClass: null);
        }

        for (var index = 0; index < Size; index++)
        {
            yield return Term(ShareTerm, index / Classes, index % Classes, (index % Classes) + 1);
        }
    }

    /// <summary>The point with its classes sorted by a key.</summary>
    /// <param name="blockSizes">After the shares come blocks of these sizes: the first for every class, then the second, and so on.</param>
    public double[] Sorted(double[] point, Func<int, double> key, params ReadOnlySpan<int> blockSizes)
    {
        int[] order = [.. Enumerable.Range(0, Classes).OrderBy(key)];
        var sorted = new double[point.Length];
        var start = 0;
        void MoveBlocks(int size)
        {
            for (var latent = 0; latent < Classes; latent++)
            {
                Array.Copy(point, start + (order[latent] * size), sorted, start + (latent * size), size);
            }

            start += Classes * size;
        }

        while (start < Size)
        {
            MoveBlocks(1);
        }

        foreach (var size in blockSizes)
        {
            MoveBlocks(size);
        }

        return sorted;
    }

    /// <summary>The point with NaN in the blocks of any class that has no subjects. The blocks are those of <see cref="Sorted"/>.</summary>
    public double[] Blanked(double[] point, params ReadOnlySpan<int> blockSizes)
    {
        double[] blanked = [.. point];
        var start = Size;
        foreach (var size in blockSizes)
        {
            foreach (var latent in Enumerable.Range(0, Classes).Where(latent => WeightOf(latent, point) == 0))
            {
                blanked.AsSpan(start + (latent * size), size).Fill(double.NaN);
            }

            start += Classes * size;
        }

        return blanked;
    }

    public bool AreSorted(Func<int, double> key) => Enumerable.Range(1, Classes - 1).All(latent => key(latent - 1) <= key(latent));
}
