using NatHist.Core.Compute;
using NatHist.Core.Numerics;
using NatHist.Core.Results;

namespace NatHist.Methods.Abc.Sampling;

/// <summary>The record of a sampler's rounds: live for whoever watches, and as a table and a figure in the result.</summary>
internal sealed class Rounds(ICompute compute)
{
    private static readonly Series Tolerance = new("tolerance", "generation");
    private static readonly Series Accepted = new("acceptance", "generation");

    private readonly List<Row> _rows = [];

    public int Count => _rows.Count;

    public ResultTable Table => ResultTable.From(
        "generations", "Each generation's tolerance, the simulations that it took, and the effective size of its draws.", _rows);

    public void Add(double epsilon, int simulations, int accepted, double effectiveSize)
    {
        _rows.Add(new Row(Count + 1, epsilon, simulations, effectiveSize));
        compute.Report(Tolerance, Count, epsilon);
        compute.Report(Accepted, Count, (double)accepted / simulations);
    }

    /// <summary>One value for each generation, on an axis from 0, so that a small change does not look like a collapse.</summary>
    public static CurvePanel Panel(string title, string unit, IEnumerable<double> values)
    {
        double[] heights = [.. values.Select(value => double.IsFinite(value) ? value : double.NaN)];
        var line = new Curve(unit, CurveStyle.Line, [.. heights.Select((_, index) => index + 1.0)], heights);
        return new CurvePanel(title, "generation", unit, [line, line with { Style = CurveStyle.Points }]) { YLimits = Interval.Positive };
    }

    public Figure Figure(string howToRead, params Panel[] more) => new(
        "How the sampler went",
        howToRead,
        [
            .. more,
            Panel("Tolerance", "epsilon", _rows.Select(row => row.Epsilon)),
            Panel("Simulations", "simulations", _rows.Select(row => (double)row.Simulations)),
            Panel("Effective size", "draws", _rows.Select(row => row.EffectiveSize)),
        ]);

    private sealed record Row(int Generation, double Epsilon, int Simulations, double EffectiveSize);
}
