using System.Text.Json;
using NatHist.Core.Randomness;
using NatHist.Tests.Support;

namespace NatHist.Tests.Methods.Survival;

internal sealed record Subject(double Entry, double Time, bool Died, string Arm, double Age, double Year);

/// <summary>Invented cohorts with late entry and ties, and ways to read their results.</summary>
internal static class Subjects
{
    public static Subject[] Simulate(int count, int seed, double step = 0.05)
    {
        var random = StreamKey.For(seed, "subjects").StreamAt(0);
        double Rounded(double time) => Math.Round(Math.Ceiling(time / step) * step, 8);

        Subject Next()
        {
            var arm = random.Below(3);
            var entry = random.Chance(0.6) ? 0 : Rounded(3 * random.Uniform());
            var (death, censoring) = (random.Exponential() * (3 + arm), 9 * random.Uniform());
            var time = Math.Round(entry + Rounded(Math.Min(death, censoring)), 8);
            return new Subject(entry, time, death < censoring, $"arm{arm}", 50 + (random.Below(80) / 4.0), 1998 + (random.Below(40) / 4.0));
        }

        return [.. Enumerable.Range(0, count).Select(_ => Next())];
    }

    public static string Write(this TemporaryFolder folder, IEnumerable<Subject> subjects) => folder.Write(
        "subjects.csv",
        "entry,time,event,arm,age,year\n" +
        string.Concat(subjects.Select(s => $"{s.Entry},{s.Time},{s.Died},{s.Arm},{s.Age},{s.Year}\n")));

    public static Subject[] AtRisk(this Subject[] subjects, double time) => Array.FindAll(subjects, s => s.Entry < time && time <= s.Time);

    public static JsonElement[] Curve(this RunOutcome run, string quantity) =>
        Array.FindAll(run.Rows("curve"), row => row.GetProperty("quantity").GetString() == quantity);

    public static double[] Curve(this RunOutcome run, string quantity, string column) =>
        Array.ConvertAll(run.Curve(quantity), row => row.Number(column));

    public static void AssertClose(IEnumerable<double> expected, IEnumerable<double> actual, double tolerance = 1e-9) =>
        Assert.Equal(expected, actual, (x, y) => x.Equals(y) || Math.Abs(x - y) <= tolerance * Math.Max(1, Math.Abs(x)));

    /// <summary>Runs a command whose arguments hold no spaces, after a file whose path may.</summary>
    public static Task<RunOutcome> Run(string verb, string data, string options, params string[] more) =>
        Cli.Json(["survival", verb, data, .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries), .. more]);
}
