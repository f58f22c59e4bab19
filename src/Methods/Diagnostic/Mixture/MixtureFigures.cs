using NatHist.Core.Numerics;
using NatHist.Core.Results;
using NatHist.Methods.Diagnostic.Hidden;

namespace NatHist.Methods.Diagnostic.Mixture;

/// <summary>Fitted classes, drawn over the data.</summary>
internal static class MixtureFigures
{
    private const int MostCounts = 200;
    private const int Bins = 30;

    public static Figure Fitted(Panel[] panels) => new(
        "The fitted mixture",
        "The bars are the data. Each class is drawn at its share, and the dashed sum should follow the bars.",
        panels);

    /// <summary>The share of each class over all populations.</summary>
    public static double[] PooledShares(ClassShares shares, double[] point, Patterns rows)
    {
        var pooled = new double[shares.Classes];
        var subjects = rows.Subjects;
        for (var row = 0; row < (rows.Populations is null ? 1 : rows.RowCount); row++)
        {
            var weight = rows.Populations is null ? 1 : rows.CountOf(row) / subjects;
            VectorAlgebra.AddMultiple(pooled, weight, point.AsSpan(shares.IndexOf(rows.PopulationOf(row), 0)));
        }

        return pooled;
    }

    /// <summary>A line for each class, and one for their sum.</summary>
    public static Curve[] Classes(ClassShares shares, double[] x, Func<int, double[]> heights)
    {
        var classes = Enumerable.Range(0, shares.Classes);
        Curve[] lines = [.. classes.Select(latent => new Curve(shares.NameOf(latent), CurveStyle.Line, x, heights(latent)))];
        return [.. lines, new Curve("all", CurveStyle.Dashed, x, [.. x.Select((_, i) => lines.Sum(line => line.Y[i]))])];
    }

    /// <summary>For a marker that counts, up to a highest value.</summary>
    /// <param name="columnsOf">The model's columns for some counts.</param>
    public static Figure OverCounts(ModelFit fit, ClassShares shares, Patterns rows, string name, Func<int[], double[][]> columnsOf)
    {
        var highest = (int)rows.Columns[0].Max();
        var stride = (highest / MostCounts) + 1;
        int[] counts = [.. Enumerable.Range(0, (highest / stride) + 1).Select(step => step * stride)];
        double[] pooled = [.. fit.Point];
        PooledShares(shares, fit.Point, rows).CopyTo(pooled, 0);
        var fits = fit.Model.FitOfRows(new Patterns(columnsOf(counts)), pooled);
        double[] Chances(int latent) =>
            [.. fits.LogChances.Zip(fits.Memberships[latent], (logChance, share) => share * Math.Exp(logChance))];

        var bars = HiddenFigures.Histogram("", rows.Columns[0], rows.Counts, new Interval(-0.5, counts[^1] + stride - 0.5), counts.Length);
        var lines = Classes(shares, Array.ConvertAll(counts, count => (double)count), Chances);
        return Fitted([new CurvePanel("", name, "probability", [bars, .. lines])]);
    }

    /// <summary>For successes out of unequal numbers of trials.</summary>
    public static Figure OverProportions(BinomialMixture model, double[] point, Patterns rows, string name)
    {
        double[] proportions = [.. rows.Columns[0].Select((successes, row) => successes / BinomialMixture.TrialsOf(rows, row))];
        var bars = HiddenFigures.Histogram("", proportions, rows.Counts, Interval.Unit, Bins);
        var lines = from latent in Enumerable.Range(0, model.Classes)
                    let chance = model.ChanceOf(point, latent)
                    select new Curve(model.Shares.NameOf(latent), CurveStyle.Line, [chance, chance], [0, bars.Y.Max()]);
        return new Figure(
            "The fitted mixture",
            "The bars are the subjects' proportions of successes, and each line is a class's probability.",
            [new CurvePanel("", $"proportion of {name}", "density", [bars, .. lines])]);
    }
}
