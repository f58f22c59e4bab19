using NatHist.Core.Numerics;

namespace NatHist.Methods.Effects.Averaging;

internal readonly record struct Atom(double Value, double Chance)
{
    /// <summary>The sum of two independent values.</summary>
    public Atom Plus(Atom other) => new(Value + other.Value, Chance * other.Chance);
}

/// <summary>A law as weighted points, good for averaging an inverse link or a survival function over it.</summary>
internal sealed record Mixture(Atom[] Atoms)
{
    /// <summary>The standard deviations beyond which a normal density underflows.</summary>
    public const double FullReach = 37;

    // For such functions the trapezoid rule's error falls as e^(−π²/step), which at this step is below rounding.
    private const double LongestStep = 0.25;
    private const double LargestSpread = 1e4;

    // Sums of many discrete mediators have exponentially many values. Beyond this many, they are moved to a grid.
    private const int MostAtoms = 4_096;
    private const double GridStep = 1.0 / 32;
    private const int Stencil = 8;

    private const double LeastChance = 1e-300;

    private static readonly double[] LagrangeDivisors = [-5_040, 720, -240, 144, -144, 240, -720, 5_040];

    /// <summary>The trapezoid rule, with a step that adapts to the spread: a fixed rule cannot follow a link across a wide law.</summary>
    /// <param name="reach">In standard deviations.</param>
    public static Mixture Normal(double spread, double reach)
    {
        if (!(spread is > 0 and < LargestSpread))
        {
            return new Mixture([new Atom(spread == 0 ? 0 : double.NaN, 1)]);
        }

        var step = Math.Min(0.5, LongestStep / spread);
        var half = (int)(reach / step);
        var atoms = new Atom[(2 * half) + 1];
        for (var node = 0; node <= half; node++)
        {
            var chance = step * StandardNormal.Density(node * step);
            atoms[half - node] = new Atom(-spread * node * step, chance);
            atoms[half + node] = new Atom(spread * node * step, chance);
        }

        return new Mixture(atoms);
    }

    public static Mixture InProportion(IReadOnlyCollection<Atom> atoms)
    {
        var total = atoms.Sum(atom => atom.Chance);
        return new Mixture([.. atoms.Select(atom => atom with { Chance = atom.Chance / total })]);
    }

    /// <summary>The law of the sum of two independent variables.</summary>
    public Mixture Plus(Mixture other)
    {
        var isLarge = (long)Atoms.Length * other.Atoms.Length > MostAtoms;
        var (firsts, seconds) = isLarge ? (Fewest(), other.Fewest()) : (Atoms, other.Atoms);
        var sums = new List<Atom>();
        foreach (var first in firsts)
        {
            foreach (var second in seconds)
            {
                if (first.Plus(second) is var sum && !(Math.Abs(sum.Chance) < LeastChance))
                {
                    sums.Add(sum);
                }
            }
        }

        return new Mixture([.. sums]);
    }

    public double MeanOf(Func<double, double> function)
    {
        var mean = 0.0;
        foreach (var atom in Atoms)
        {
            mean += atom.Chance * function(atom.Value);
        }

        return mean;
    }

    // Each chance is shared among the nearest nodes by the weights of Lagrange's interpolation, some of which are negative.
    // Every polynomial of degree 7 keeps its mean, and so, to some ten digits, does a smooth function.
    private Atom[] Fewest()
    {
        var first = Math.Floor(Atoms.Min(atom => atom.Value) / GridStep) - (Stencil / 2);
        var nodes = (Atoms.Max(atom => atom.Value) / GridStep) - first + Stencil;
        if (!(nodes < Atoms.Length))
        {
            return Atoms;
        }

        var chances = new double[(int)nodes];
        foreach (var atom in Atoms)
        {
            var position = (atom.Value / GridStep) - first;
            var start = (int)position - ((Stencil / 2) - 1);
            for (var node = 0; node < Stencil; node++)
            {
                var share = atom.Chance / LagrangeDivisors[node];
                for (var other = 0; other < Stencil; other++)
                {
                    share *= other == node ? 1 : position - (start + other);
                }

                chances[start + node] += share;
            }
        }

        return [.. chances.Select((chance, node) => new Atom((first + node) * GridStep, chance))];
    }
}
