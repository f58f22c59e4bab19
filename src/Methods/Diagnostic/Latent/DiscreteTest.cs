using NatHist.Core.Results;
using NatHist.Methods.Diagnostic.Hidden;

namespace NatHist.Methods.Diagnostic.Latent;

/// <summary>A binary or graded test. A binary one has the levels negative and positive, in that order.</summary>
/// <param name="Names">Those of its columns: several if the test was repeated.</param>
/// <param name="Columns">Their positions in the patterns.</param>
/// <param name="Numbers">The levels as numbers, or null for text.</param>
[GenerateSerializer, Immutable]
internal sealed record DiscreteTest(
    string[] Names,
    int[] Columns,
    string[] Levels,
    double[]? Numbers,
    double HeldSensitivity = double.NaN,
    double HeldSpecificity = double.NaN)
{
    public const string Sensitivity = "sensitivity";
    public const string Specificity = "specificity";

    public string Name => Names[0];

    public bool IsBinary => Levels.Length == 2;

    /// <summary>What --fix and --prior may name of it.</summary>
    public IEnumerable<string> TermNames => IsBinary ? NamesOf(Sensitivity).Concat(NamesOf(Specificity)) : [];

    /// <summary>The chance of a positive result that --fix sets in a class, or NaN.</summary>
    public double HeldPositive(int latent) => latent == ClassShares.Healthy ? 1 - HeldSpecificity : HeldSensitivity;

    public Cell CellOf(int level) => Numbers is null ? (Cell)Levels[level] : Numbers[level];

    /// <summary>The names by which options refer to its sensitivity or specificity.</summary>
    public IEnumerable<string> NamesOf(string term) => Names.Select(name => $"{term}.{name}");
}

/// <summary>Two binary tests, by position, that are dependent within a class. Their cells are −−, −+, +− and ++.</summary>
[GenerateSerializer, Immutable]
internal sealed record TestPair(int First, int Second)
{
    public const int Cells = 4;

    /// <summary>The one cell of two results, or the two cells that one result allows, or none.</summary>
    public static int[] CellsOf(double first, double second)
    {
        if (double.IsNaN(first))
        {
            return double.IsNaN(second) ? [] : [(int)second, 2 + (int)second];
        }

        return double.IsNaN(second) ? [2 * (int)first, (2 * (int)first) + 1] : [(2 * (int)first) + (int)second];
    }

    public bool Has(int test) => test == First || test == Second;
}
