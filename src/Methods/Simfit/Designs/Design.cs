using System.Numerics;
using NatHist.Core;
using NatHist.Core.Options;
using NatHist.Core.Text;
using NatHist.Methods.Abc;

namespace NatHist.Methods.Simfit.Designs;

/// <summary>Where to simulate: a step to either side of a centre, with the signs of a Hadamard matrix.</summary>
[GenerateSerializer, Immutable]
internal sealed record Design(string[] Terms, double[] Centre, double[] Spacing, bool HasFoldover, bool HasCentre)
{
    private const int MostParameters = 255;

    /// <summary>The smallest power of 2 above the number of parameters.</summary>
    public int Corners => (int)BitOperations.RoundUpToPowerOf2((uint)Terms.Length + 1);

    public int PointCount => (HasFoldover ? 2 * Corners : Corners) + (HasCentre ? 1 : 0);

    public string InWords =>
        $"{Corners} points with the signs of a Hadamard matrix{(HasFoldover ? ", their mirror images" : "")}" +
        (HasCentre ? " and the centre" : "");

    public static Design Of(NamedNumber[] centre, DesignOptions options)
    {
        var names = Array.ConvertAll(centre, pair => pair.Name);
        if (names.Length > MostParameters)
        {
            throw new InputException($"A design takes at most {MostParameters} parameters, not {names.Length:N0}. Hold some fixed.");
        }

        if (names.GroupBy(Names.Normalise).FirstOrDefault(same => same.Count() > 1) is { } repeated)
        {
            throw new InputException($"The parameter {repeated.First()} is given twice. Give it once.");
        }

        var spacing = SpacingOf(names, options.Spacing);
        foreach (var (pair, step) in centre.Zip(spacing))
        {
            var problem = step switch
            {
                <= 0 => "is out of range. Give a number above 0",
                _ when pair.Value + step == pair.Value => $"is too small to change {NumberText.Exact(pair.Value)}. Give a larger one",
                _ when !double.IsFinite(Math.Abs(pair.Value) + step) => "is too large. Give a smaller one",
                _ => null,
            };
            if (problem is not null)
            {
                throw new InputException($"--spacing {pair.Name}={NumberText.Exact(step)} {problem}.");
            }
        }

        return new Design(names, Array.ConvertAll(centre, pair => pair.Value), spacing, options.Foldover, options.Centre);
    }

    public double[][] Points() => [.. Enumerable.Range(0, PointCount).Select(Point)];

    /// <summary>Each value is within its spacing of the centre, so that it was interpolated.</summary>
    public bool Surrounds(double[] values) => values.Select((value, j) => Math.Abs(value - Centre[j]) <= Spacing[j]).All(isNear => isNear);

    private static double[] SpacingOf(string[] names, string[] items)
    {
        var bare = Array.FindAll(items, item => !item.Contains('='));
        var forAll = double.NaN;
        if (bare.Length > 1 || (bare is [var only] && !NumberText.TryParse(only, out forAll)))
        {
            throw new InputException(
                $"--spacing {Names.Shorten(string.Join(',', items))}: give one number for all parameters, such as 0.05, " +
                $"or one for each by name, such as {names[0]}=0.05.");
        }

        NamedText[] pairs = [.. items.Where(item => item.Contains('=')).Select(NamedText.Parse)];
        var positions = ParameterLists.Locate(pairs.Select(pair => pair.Name), names, "--spacing");
        var spacing = Array.ConvertAll(names, _ => forAll);
        foreach (var (position, value) in positions.Zip(ParameterLists.Parse(pairs, NumberText.Parse, "--spacing")))
        {
            spacing[position] = value;
        }

        var missing = names.Where((_, j) => double.IsNaN(spacing[j])).ToList();
        return missing.Count == 0
            ? spacing
            : throw new InputException($"--spacing lacks {Names.List(missing)}. Give one for each parameter, or one for all.");
    }

    // Sylvester's matrix: the sign in row i and column j is the parity of the bits that they share. Column 0 is constant.
    private double[] Point(int index)
    {
        var side = index < Corners ? 1 : HasFoldover && index < 2 * Corners ? -1 : 0;
        int Sign(int column) => BitOperations.PopCount((uint)((index % Corners) & column)) % 2 == 0 ? side : -side;

        return [.. Centre.Select((value, j) => value + (Sign(j + 1) * Spacing[j]))];
    }
}
