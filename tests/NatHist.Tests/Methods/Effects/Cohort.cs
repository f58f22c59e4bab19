using NatHist.Core.Numerics;
using NatHist.Core.Randomness;
using NatHist.Tests.Support;

namespace NatHist.Tests.Methods.Effects;

/// <summary>Simulated subjects with every kind of mediator and outcome, tied times and late entry.</summary>
internal static class Cohort
{
    private const string Header = "x,age,site,m1,m2,m3,b1,b2,visits,weight,ill,cases,grade,entry,exit,died,people";

    /// <param name="age">Changes the unit or the origin of age.</param>
    /// <param name="repeated">Each row is written as often as its count of people says.</param>
    public static string Write(
        TemporaryFolder folder, int rows = 300, long seed = 1, Func<double, double>? age = null, bool repeated = false)
    {
        var key = StreamKey.For(seed, "cohort");
        var lines = Enumerable.Range(0, rows)
            .SelectMany(row => Enumerable.Repeat(Line(key.StreamAt(row), age ?? (years => years), row % 3), repeated ? row % 3 : 1));
        return folder.Write($"cohort-{Directory.GetFiles(folder.Root).Length}.csv", string.Join('\n', lines.Prepend(Header)));
    }

    /// <summary>Runs a command of the area on a file. The options are split at spaces.</summary>
    public static Task<RunOutcome> Run(string verb, string path, string options) =>
        Cli.Json(["effects", verb, path, .. options.Split(' ')]);

    public static double[] Column(this RunOutcome outcome, string table, string column) =>
        [.. outcome.Rows(table).Select(row => row.Number(column))];

    /// <summary>A cell of the one row that has all these values among its own.</summary>
    public static double Cell(this RunOutcome outcome, string table, string column, params string[] keys) =>
        Assert.Single(outcome.Rows(table), row => !keys.Except(row.EnumerateObject().Take(3).Select(cell => cell.Value.ToString())).Any())
            .Number(column);

    public static void AssertClose(IEnumerable<double> expected, IEnumerable<double> actual, double tolerance) =>
        Assert.Equal(
            expected, actual, (first, second) => first.Equals(second) || Math.Abs(first - second) <= tolerance * (1 + Math.Abs(first)));

    private static string Line(RandomStream random, Func<double, double> recode, int people)
    {
        double Binary(double logit) => random.Chance(Logistic.Of(logit)) ? 1 : 0;
        double Count(double logRate) => random.Binomial(100_000, Math.Exp(logRate) / 100_000);

        var x = Binary(0);
        var age = 40 + random.Below(30);
        var site = "abc"[random.Below(3)];
        var m1 = (0.8 * x) + (0.02 * (age - 55)) + random.Normal();
        var m2 = (0.3 * x) + (0.5 * m1) + random.Normal();
        var m3 = (0.4 * m1) - (0.6 * m2) + random.Normal();
        var b1 = Binary(x - 0.5);
        var b2 = Binary((0.5 * x) + b1 - 1);
        var visits = Count(0.5 * x);
        var linear = (0.4 * x) + (0.5 * m1) + (0.3 * m2) + (0.02 * (age - 55)) - 0.5;
        var entry = random.Below(4);
        var death = Math.Ceiling(8 * random.Exponential() / Math.Exp(linear));
        var end = 3 + random.Below(12);
        object[] cells =
        [
            x, recode(age), site, m1, m2, m3, b1, b2, visits, linear + random.Normal(), Binary(linear), Count(linear),
            Binary(linear) + Binary(linear) + Binary(linear), entry, entry + Math.Min(death, end), death <= end ? 1 : 0, people,
        ];
        return string.Join(',', cells);
    }
}
