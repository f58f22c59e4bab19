using MathNet.Numerics.Integration;

namespace NatHist.Methods.History.Law;

/// <summary>A point of a quadrature rule over the onset ages of one cell.</summary>
/// <param name="Back">How far the onset lies before the end of the cell, in steps.</param>
/// <param name="Earlier">What it adds to the weight of the cell's earlier Gauss point, through which the density is a line.</param>
/// <param name="Later">The same for the later one.</param>
internal readonly record struct CellPoint(double Back, float Earlier, float Later)
{
    public const double EarlierBack = 0.78867513459481287;
    public const double LaterBack = 1 - EarlierBack;

    /// <param name="weight">The share of the cell that the point stands for.</param>
    public static CellPoint At(double back, double weight)
    {
        var nearness = (back - LaterBack) / (EarlierBack - LaterBack);
        return new CellPoint(back, (float)(2 * weight * nearness), (float)(2 * weight * (1 - nearness)));
    }
}

/// <summary>Quadrature rules for the chance that disease which began in a cell is still silent at a later node.</summary>
internal static class CellRule
{
    private const int MostHalvings = 5;

    private static readonly CellPoint[][] EvenRules = [.. Enumerable.Range(0, MostHalvings + 1).Select(times => Panels(1 << times))];
    private static readonly CellPoint[][] GradedRules = [Crowded(10), Crowded(20), Crowded(64)];

    /// <summary>Two Gauss points in each of at least this many equal panels.</summary>
    public static CellPoint[] Even(double panels)
    {
        var halvings = 0;
        while (halvings < MostHalvings && 1 << halvings < panels)
        {
            halvings++;
        }

        return EvenRules[halvings];
    }

    /// <summary>For the cell that ends at the node itself: points crowd towards a sojourn of 0, where survival may fall steeply.</summary>
    public static CellPoint[] Graded(double panels) => GradedRules[panels <= 2 ? 0 : panels <= 4 ? 1 : 2];

    private static CellPoint[] Panels(int count) =>
    [
        .. from panel in Enumerable.Range(0, count)
           from back in new[] { CellPoint.LaterBack, CellPoint.EarlierBack }
           select CellPoint.At((panel + back) / count, 0.5 / count),
    ];

    // Gauss-Legendre in the cube root of the sojourn.
    private static CellPoint[] Crowded(int count)
    {
        var rule = new GaussLegendreRule(0, 1, count);
        return [.. rule.Abscissas.Zip(rule.Weights, (root, weight) => CellPoint.At(root * root * root, 3 * root * root * weight))];
    }
}
