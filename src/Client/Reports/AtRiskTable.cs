using NatHist.Core.Results;

namespace NatHist.Client.Reports;

/// <summary>The numbers at risk under a survival plot: a row for each group, and a column for each tick of the time axis.</summary>
internal sealed class AtRiskTable(AtRiskRow[] rows)
{
    private const double LineHeight = 16;
    private const double SampleWidth = 18;

    public double Height => rows.Length == 0 ? 0 : LineHeight * (2 + (rows.Length * (NamesRows ? 2 : 1)));

    private bool NamesRows => rows.Length > 1;

    public void Draw(SvgCanvas canvas, Axis across, Legend legend)
    {
        if (rows.Length == 0)
        {
            return;
        }

        var y = canvas.PlotBottom + SvgCanvas.Bottom + legend.Height + (1.5 * LineHeight);
        canvas.Text(new(0, y), "Number at risk", "start", "title");
        var ticks = TicksWithRoom(across);
        foreach (var row in rows)
        {
            if (NamesRows)
            {
                y += LineHeight;
                var colour = legend.ColourOf(new Curve(row.Name, CurveStyle.Steps, [], []));
                canvas.Line(new(0, y - 4), new(SampleWidth, y - 4), $"curve {colour}");
                canvas.Text(new(SampleWidth + 5, y), SvgCanvas.Fit(row.Name, canvas.Width / 2), "start");
            }

            y += LineHeight;
            foreach (var tick in ticks)
            {
                var index = Array.FindIndex(row.Times, time => Math.Abs(across[time] - tick.Position) < 1e-3);
                canvas.Text(new(tick.Position, y), $"{(index < 0 ? 0 : row.Counts[index]):N0}", "middle");
            }
        }
    }

    // Long numbers go under every second or third tick.
    private Tick[] TicksWithRoom(Axis across)
    {
        Tick[] ticks = [.. across.TicksSideBySide()];
        var width = ($"{rows.SelectMany(row => row.Counts).DefaultIfEmpty().Max():N0}".Length + 1) * SvgCanvas.LetterWidth;
        var stride = ticks.Length < 2 ? 1 : (int)Math.Ceiling(width / (ticks[1].Position - ticks[0].Position));
        return [.. ticks.Where((_, index) => index % stride == 0)];
    }
}
