using MathNet.Numerics;
using NatHist.Core.Compute;
using NatHist.Core.Numerics;
using NatHist.Core.Randomness;
using NatHist.Methods.Diagnostic.Hidden;

namespace NatHist.Methods.Diagnostic.Mixture;

/// <summary>Successes in trials, with one chance for each class. A point ends with each class's failure and success.</summary>
[GenerateSerializer, Immutable]
internal sealed record BinomialMixture(ClassShares Shares, Direction Direction) : MixtureModel
{
    public const string ProbabilityTerm = "probability";

    private const int Successes = 0;
    private const int Failures = 1;
    private const int LogCoefficient = 2;

    protected override ClassShares SharesOfClasses => Shares;

    /// <summary>The columns that this model reads.</summary>
    public static double[][] Columns(int[] successes, int[] trials) =>
    [
        Array.ConvertAll(successes, count => (double)count),
        [.. trials.Zip(successes, (all, some) => (double)(all - some))],
        [.. trials.Zip(successes, SpecialFunctions.BinomialLn)],
    ];

    public static int TrialsOf(Patterns rows, int row) => (int)(rows.Columns[Successes][row] + rows.Columns[Failures][row]);

    public double ChanceOf(double[] point, int latent) => point[Cell(latent) + 1];

    public override HiddenModel WithOneClass() => new BinomialMixture(Shares.WithOneClass(), Direction);

    public override double[] Start(Patterns rows, RandomStream random)
    {
        var chances = from row in PickRows(rows, Classes, random)
                      let chance = (rows.Columns[Successes][row] + random.Uniform()) / (TrialsOf(rows, row) + 1.0)
                      from cell in new[] { 1 - chance, chance }
                      select cell;
        return [.. Shares.Evenly(new double[Shares.Size]), .. chances];
    }

    public override double[] Arranged(double[] point) =>
        Shares.Sorted(point, latent => Direction == Direction.Higher ? ChanceOf(point, latent) : -ChanceOf(point, latent), 2);

    public override double[] Reported(double[] point) => Shares.Blanked(point, 2);

    public override IEnumerable<TermEstimate> Terms(double[] point) => Shares.Terms(point).Concat(
        from latent in Enumerable.Range(0, Classes)
        select new TermEstimate(ProbabilityTerm, ChanceOf(point, latent), Interval.Unit) { Class = latent + 1 });

    // Trials reveal as many moments of the chance as they number, and 2K − 1 moments determine K classes.
    public override Patterns PossibleRows(Patterns rows, RandomStream random)
    {
        var possible = (from design in rows.Designs
                        let trials = Math.Min(Enumerable.Range(design.Start, design.Count).Max(row => TrialsOf(rows, row)), 20 * Classes)
                        from successes in Enumerable.Range(0, trials + 1)
                        select new { Population = rows.PopulationOf(design.Start), Trials = trials, Successes = successes }).ToList();
        var columns = Columns([.. possible.Select(row => row.Successes)], [.. possible.Select(row => row.Trials)]);
        return new Patterns(columns, Populations: [.. possible.Select(row => row.Population)]);
    }

    // Chances that lie close together would hide a rank that is there.
    public override double[] InteriorPoint(RandomStream random)
    {
        var point = base.InteriorPoint(random);
        for (var latent = 0; latent < Classes; latent++)
        {
            point[Cell(latent) + 1] = (latent + 0.25 + (random.Uniform() / 2)) / Classes;
            point[Cell(latent)] = 1 - point[Cell(latent) + 1];
        }

        return point;
    }

    /// <summary>One table for each population and number of trials.</summary>
    public override Tabulation Tabulate(Patterns rows)
    {
        var tables = Enumerable.Range(0, rows.RowCount)
            .GroupBy(row => new { Population = rows.PopulationOf(row), Trials = TrialsOf(rows, row) });
        var totals = new double[rows.RowCount];
        var freeCells = 0.0;
        foreach (var table in tables)
        {
            var total = table.Sum(rows.CountOf);
            table.ToList().ForEach(row => totals[row] = total);
            freeCells += table.Key.Trials;
        }

        return new Tabulation(freeCells, totals);
    }

    protected override ParameterSpace LayOut() =>
        new([.. Shares.Simplices, .. Enumerable.Range(0, Classes).Select(latent => Simplex.Run(Cell(latent), 2))]);

    protected override void AddLogDensities(Patterns rows, IndexRange block, int latent, double[] point, Span<double> logs)
    {
        var logFailure = Math.Log(point[Cell(latent)]);
        var logSuccess = Math.Log(point[Cell(latent) + 1]);
        for (var row = block.Start; row < block.End; row++)
        {
            logs[row - block.Start] += rows.Columns[LogCoefficient][row]
                + Times(rows.Columns[Successes][row], logSuccess) + Times(rows.Columns[Failures][row], logFailure);
        }
    }

    protected override void AddSums(Patterns rows, IndexRange block, int latent, ReadOnlySpan<double> subjects, double[] sums)
    {
        sums[Cell(latent)] += VectorAlgebra.Dot(subjects, rows.Columns[Failures].AsSpan(block.Start));
        sums[Cell(latent) + 1] += VectorAlgebra.Dot(subjects, rows.Columns[Successes].AsSpan(block.Start));
    }

    private int Cell(int latent) => Shares.Size + (2 * latent);
}
