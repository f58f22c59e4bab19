using NatHist.Core.Compute;
using NatHist.Core.Randomness;
using NatHist.Core.Text;
using NatHist.Methods.Diagnostic.Hidden;
using static NatHist.Methods.Diagnostic.Hidden.ClassShares;

namespace NatHist.Methods.Diagnostic.Latent;

/// <summary>
/// Tests that are independent within each class, apart from any pairs: P(row) = Σ share · Π chance of each result.
/// After the shares, a point holds for each class the chances of each test's levels.
/// </summary>
[GenerateSerializer, Immutable]
internal sealed record LatentClassModel(ClassShares Shares, DiscreteTest[] Tests, TestPair[] Pairs, Direction Direction) : DiscreteModel
{
    public override int Classes => Shares.Classes;

    public int CellsOfAClass => Offsets[^1];

    /// <summary>Something is held, which gives the classes a meaning.</summary>
    public bool HasHeldTerms => Shares.HeldPrevalences?.Any(double.IsFinite) == true || HasHeldAccuracy;

    public override string FailureOfEveryStart => HoldsOnlyThePrevalence
        ? "Every start ended with the healthier results in the diseased class. Check the codes and --direction, or raise --starts."
        : base.FailureOfEveryStart;

    private bool HasHeldAccuracy => Tests.Any(test => double.IsFinite(test.HeldSensitivity) || double.IsFinite(test.HeldSpecificity));

    private bool HoldsOnlyThePrevalence => Shares.HeldPrevalences is [> 0 and < 1] && !HasHeldAccuracy;

    // Where each test's cells begin within a class, and at the end their number.
    private int[] Offsets => field ??= FindOffsets();

    public override int LevelsOf(int column) => Tests.First(test => test.Columns.Contains(column)).Levels.Length;

    public int FirstCell(int latent, int test) => Shares.Size + (latent * CellsOfAClass) + Offsets[test];

    /// <summary>The chance of one level of one test, in a class.</summary>
    public double Chance(double[] point, int latent, int test, int level) => PairOf(test) is { } pair
        ? InClass(pair, latent).Chance(point, Margin(pair, test, level))
        : point[FirstCell(latent, test) + level];

    public PairInClass InClass(TestPair pair, int latent) =>
        new(FirstCell(latent, pair.First), Tests[pair.First].HeldPositive(latent), Tests[pair.Second].HeldPositive(latent));

    /// <summary>The mean result of a class, with each test's levels ranked from 0 to 1. It rises towards disease.</summary>
    public double Severity(double[] point, int latent)
    {
        var sum = 0.0;
        for (var test = 0; test < Tests.Length; test++)
        {
            var highest = Tests[test].Levels.Length - 1;
            for (var level = 1; level <= highest; level++)
            {
                sum += Tests[test].Columns.Length * Chance(point, latent, test, level) * level / highest;
            }
        }

        return Direction == Direction.Higher ? sum : -sum;
    }

    public override LatentClassModel? WithOneClass() => HasHeldTerms ? null : new(Shares.WithOneClass(), Tests, Pairs, Direction);

    public override double[] Start(Patterns rows, RandomStream random)
    {
        var point = Shares.Evenly(Space.Draw(random));
        if (!Allows(point))
        {
            // The tests change classes, and the held shares stay.
            Shares.Sorted(point, latent => Severity(point, latent), CellsOfAClass).AsSpan(Shares.Size).CopyTo(point.AsSpan(Shares.Size));
        }

        return point;
    }

    public override bool IsOrdered(double[] point) => Shares.AreSorted(latent => Severity(point, latent));

    /// <summary>A held prevalence p does not name the classes: out of order, they are just the fit at 1 − p.</summary>
    public override bool Allows(double[] point) => !HoldsOnlyThePrevalence || IsOrdered(point);

    public override double[] Arranged(double[] point) =>
        HasHeldTerms ? point : Shares.Sorted(point, latent => Severity(point, latent), CellsOfAClass);

    public override double[] Reported(double[] point) => Shares.Blanked(point, CellsOfAClass);

    public override double[] Expect(Patterns rows, double[] point, RowFits? fits = null)
    {
        var sums = new double[Space.Size + 1];
        var logs = Array.ConvertAll(point, Math.Log);
        var memberships = new Memberships(Shares, rows, point, sums, fits);
        foreach (var block in memberships.Blocks)
        {
            memberships.Begin(block);
            for (var latent = 0; latent < Classes; latent++)
            {
                AddLogChances(rows, block, latent, point, logs, memberships[latent]);
            }

            memberships.Weigh();
            for (var latent = 0; latent < Classes; latent++)
            {
                AddCounts(rows, block, latent, point, memberships[latent], sums);
            }
        }

        return sums;
    }

    public override IEnumerable<TermEstimate> Terms(double[] point) => Shares.Terms(point).Concat(TestTerms.Of(this, point));

    public override IEnumerable<string> Warnings(double[] point)
    {
        bool IsReversed(int test) => Tests[test].IsBinary && Chance(point, Diseased, test, 1) < Chance(point, Healthy, test, 1);

        string[] reversed = Classes == 2 ? [.. Tests.Where((_, test) => IsReversed(test)).Select(test => test.Name)] : [];
        if (reversed.Length > 0)
        {
            yield return $"Sensitivity and specificity add up to less than 1 for {Names.List(reversed)}: a positive result is " +
                "commoner in the healthy class. Check the codes, --direction and any --fix.";
        }

        foreach (var warning in TestTerms.WarnOfLowAreas(Terms(point)))
        {
            yield return warning;
        }
    }

    protected override ParameterSpace LayOut()
    {
        var tests = from latent in Enumerable.Range(0, Classes)
                    from test in Enumerable.Range(0, Tests.Length)
                    from simplex in SimplicesOf(latent, test)
                    select simplex;
        return new ParameterSpace([.. Shares.Simplices, .. tests]);
    }

    // The two cells of a pair in which one of its tests has this level.
    private static int[] Margin(TestPair pair, int test, int level) =>
        test == pair.First ? TestPair.CellsOf(level, double.NaN) : TestPair.CellsOf(double.NaN, level);

    private TestPair? PairOf(int test)
    {
        foreach (var pair in Pairs)
        {
            if (pair.Has(test))
            {
                return pair;
            }
        }

        return null;
    }

    private int[] FindOffsets()
    {
        var offsets = new int[Tests.Length + 1];
        for (var test = 0; test < Tests.Length; test++)
        {
            var pair = PairOf(test);
            var earliest = pair is null ? test : Math.Min(pair.First, pair.Second);
            offsets[test] = earliest < test ? offsets[earliest] : offsets[^1];
            offsets[^1] += earliest < test ? 0 : pair is null ? Tests[test].Levels.Length : TestPair.Cells;
        }

        return offsets;
    }

    private Simplex[] SimplicesOf(int latent, int test)
    {
        var first = FirstCell(latent, test);
        var held = Tests[test].HeldPositive(latent);
        if (PairOf(test) is not { } pair)
        {
            return Tests[test].IsBinary ? Simplex.Binary(first, held) : [Simplex.Run(first, Tests[test].Levels.Length)];
        }

        return test == pair.First ? InClass(pair, latent).Simplices : [];
    }

    private int[] CellsAt(Patterns rows, int row, TestPair pair) =>
        TestPair.CellsOf(rows.Columns[Tests[pair.First].Columns[0]][row], rows.Columns[Tests[pair.Second].Columns[0]][row]);

    private void AddLogChances(Patterns rows, IndexRange block, int latent, double[] point, double[] logs, Span<double> logChances)
    {
        for (var test = 0; test < Tests.Length; test++)
        {
            var first = FirstCell(latent, test);
            foreach (var column in PairOf(test) is null ? Tests[test].Columns : [])
            {
                var results = rows.Columns[column].AsSpan(block.Start, rows.Has(column, block.Start) ? block.Count : 0);
                for (var row = 0; row < results.Length; row++)
                {
                    logChances[row] += logs[first + (int)results[row]];
                }
            }
        }

        foreach (var pair in Pairs)
        {
            var own = InClass(pair, latent);
            for (var row = 0; row < block.Count; row++)
            {
                logChances[row] += CellsAt(rows, block.Start + row, pair) is [_, ..] cells ? Math.Log(own.Chance(point, cells)) : 0;
            }
        }
    }

    private void AddCounts(Patterns rows, IndexRange block, int latent, double[] point, Span<double> subjects, double[] counts)
    {
        for (var test = 0; test < Tests.Length; test++)
        {
            var first = FirstCell(latent, test);
            foreach (var column in PairOf(test) is null ? Tests[test].Columns : [])
            {
                var results = rows.Columns[column].AsSpan(block.Start, rows.Has(column, block.Start) ? block.Count : 0);
                for (var row = 0; row < results.Length; row++)
                {
                    counts[first + (int)results[row]] += subjects[row];
                }
            }
        }

        foreach (var pair in Pairs)
        {
            var own = InClass(pair, latent);
            for (var row = 0; row < block.Count; row++)
            {
                own.AddCounts(point, CellsAt(rows, block.Start + row, pair), subjects[row], counts);
            }
        }
    }
}
