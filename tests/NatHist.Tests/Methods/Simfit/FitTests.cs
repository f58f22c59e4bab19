using MathNet.Numerics.LinearAlgebra;
using NatHist.Core.Randomness;
using NatHist.Tests.Methods.Abc;
using NatHist.Tests.Support;

namespace NatHist.Tests.Methods.Simfit;

public sealed class FitTests : IDisposable
{
    private static readonly double[] Observed = [0.9, -0.2, 0.4, 0.3];

    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(true, "joint")]
    [InlineData(true, "separate")]
    [InlineData(false, "joint")]
    public async Task Fit_AgreesWithTheFormulasOnTheRawRows(bool isReplicated, string estimator)
    {
        var rows = Rows(isReplicated);
        var x = Matrix<double>.Build.DenseOfRowArrays(rows.Select(row => new[] { 1, row[0], row[1] }));
        var z = Matrix<double>.Build.DenseOfRowArrays(rows.Select(row => row[2..]));
        var line = x.QR().Solve(z);
        var points = Matrix<double>.Build.Dense(rows.Length, 5, (row, point) => PointOf(row) == point ? 1 : 0);
        var spread = isReplicated ? z - (points * points.QR().Solve(z)) : z - (x * line);
        var sigma = spread.Transpose() * spread / (rows.Length - (isReplicated ? 5 : 3));
        var slopes = line.RemoveRow(0).Transpose();
        var m = slopes.Transpose() * sigma.Inverse() * slopes;
        var inverse = estimator == "joint" ? m.Inverse() : Matrix<double>.Build.DenseOfDiagonalVector(1 / m.Diagonal());
        var weights = inverse * slopes.Transpose() * sigma.Inverse();
        var gap = Vector<double>.Build.Dense(Observed) - (z.ColumnSums() / rows.Length);
        var estimates = (x.ColumnSums() / rows.Length).SubVector(1, 2) + (weights * gap);
        var variances = (weights * sigma * weights.Transpose()).Diagonal();
        var at = Vector<double>.Build.Dense([1, .. estimates]);
        var residuals = gap - (slopes * m.Inverse() * slopes.Transpose() * sigma.Inverse() * gap);
        var lack = z - (x * line) - spread;

        var fit = await Fit(rows, Observed, "--estimator", estimator, "--variance-factor", "0.25");

        Assert.All(fit.Rows("estimates"), (row, j) =>
        {
            Assert.Equal(estimates[j], row.Number("estimate"), 1e-10);
            Assert.Equal(estimates[j] + (1.959963985 * Math.Sqrt(variances[j] / 4)), row.Number("upper"), 1e-8);
            Assert.Equal(Math.Sqrt(variances[j] * (at * (x.Transpose() * x).Inverse() * at)), row.Number("simulation_error"), 1e-10);
        });
        var errors = (sigma - (slopes * m.Inverse() * slopes.Transpose())).Diagonal().PointwiseSqrt() / 2;
        Assert.All(fit.Rows("summaries"), (row, i) => Assert.Equal(residuals[i] / errors[i], row.Number("residual"), 1e-9));
        Assert.Equal(4 * residuals * sigma.Inverse() * residuals, fit.Row("tests", "test", "adequacy").Number("statistic"), 1e-9);
        Assert.Equal(isReplicated ? 3 : 2, fit.Rows("tests").Length);
        if (isReplicated)
        {
            Assert.Equal((lack * sigma.Inverse() * lack.Transpose()).Trace(), fit.Rows("tests")[2].Number("statistic"), 1e-8);
        }

        Assert.Equal(estimator == "separate", fit.Warnings.Any(warning => warning.Contains("too small. Prefer joint")));
    }

    [Fact]
    public async Task Fit_IsTheSameInAnyUnitsAndForAnyMixtureOfTheSummaries()
    {
        static double[] Mixed(double[] z) => [1e12 * (z[0] + z[1]), 1e-9 * (z[1] - z[3]), 1e6 + z[2], z[3] - z[0]];
        var rows = Rows(isReplicated: true);

        var plain = await Fit(rows, Observed);
        var mixed = await Fit([.. rows.Select(row => (double[])[1e8 + row[0], 1e-12 * row[1], .. Mixed(row[2..])])], Mixed(Observed));

        Assert.Equal(plain.Rows("estimates")[0].Number("estimate"), mixed.Rows("estimates")[0].Number("estimate") - 1e8, 1e-6);
        Assert.Equal(plain.Rows("estimates")[1].Number("std_error"), 1e12 * mixed.Rows("estimates")[1].Number("std_error"), 1e-6);
        Assert.All(plain.Rows("tests"), (row, i) => Assert.Equal(row.Number("p_value"), mixed.Rows("tests")[i].Number("p_value"), 1e-6));
    }

    [Fact]
    public async Task SummariesThatAddNothing_AreNamedAndLeaveNoTest()
    {
        double[][] rows = [.. Rows(isReplicated: true).Select(row => (double[])[.. row[..4], 0.1, row[2] - (3 * row[3])])];

        var fit = await Fit(rows, [0.9, -0.2, 0.1, 1.5]);

        Assert.Contains(fit.Warnings, warning => warning.Contains("collinear") && warning.Contains("s3, s4"));
        Assert.Equal("linearity", Assert.Single(fit.Rows("tests")).GetProperty("test").GetString());
        Assert.All(fit.Rows("summaries"), row => Assert.Equal(row.Number("observed"), row.Number("fitted")));
        Assert.All(fit.Rows("summaries"), row => Assert.True(double.IsNaN(row.Number("residual"))));
    }

    [Fact]
    public async Task DataFarFromTheModel_DrawWarnings()
    {
        var warnings = (await Fit(Rows(isReplicated: true), [9, 9, -9, 9])).Warnings;

        Assert.Contains(warnings, warning => warning.Contains("extrapolated"));
        Assert.Contains(warnings, warning => warning.Contains("does not fit"));
        Assert.Empty((await Fit(Rows(isReplicated: true), Observed)).Warnings);
    }

    [Fact]
    public async Task ParameterThatTheSimulatorIgnores_DrawsAWarning()
    {
        double[][] rows = [.. Rows(isReplicated: false).Select((row, index) => (double[])[row[0], index % 2, .. row[2..]])];

        Assert.Contains((await Fit(rows, Observed)).Warnings, warning => warning.Contains("b on the summaries hardly"));
    }

    [Fact]
    public async Task FailedRows_AreLeftOutUnlessTheyAreMostOfAPoint()
    {
        static double[][] Failing(double[][] rows, Func<int, bool> fails) =>
            [.. rows.Select((row, index) => fails(index) ? [.. row[..5], double.NaN] : row)];
        var scattered = Rows(isReplicated: false);

        var fit = await Fit(Failing(scattered, index => index < 3), Observed);

        Assert.Equal(3, fit.Rows("fit")[0].Number("failed"));
        Assert.Equal($"{(await Fit(scattered[3..], Observed)).Rows("estimates")[0]}", $"{fit.Rows("estimates")[0]}");
        (await Fit(Failing(Rows(isReplicated: true), index => PointOf(index) == 2 && index > 100), Observed))
            .AssertRefused(3, "half", "a = ");
    }

    [Fact]
    public async Task TablesThatCannotGiveAnAnswer_AreRefused()
    {
        var rows = Rows(isReplicated: true);
        double[] Twins(double[] row, int index) => [row[0], row[1], .. rows[index / 5 * 5][2..].Select(noise => noise + row[0] + row[1])];
        double[][] balanced = [.. rows.Select((row, index) => Twins([.. rows[index % 5][..2]], index))];

        (await Fit([.. rows.Select(row => (double[])[row[0], 0.1, .. row[2..]])], Observed)).AssertRefused(3, "confounded in b:");
        (await Fit([.. rows.Select(row => (double[])[row[0], 3 * row[0], .. row[2..]])], Observed)).AssertRefused(3, "confounded in a, b");
        (await Fit(balanced, Observed)).AssertRefused(3, "a, b are not identifiable");
        (await Fit(Rows(isReplicated: false)[..6], Observed)).AssertRefused(3, "3 degrees of freedom");
        (await Fit(rows, Observed, "--summaries", "s1")).AssertRefused(2, "fewer summaries", "a, b");
    }

    // The last point has more rows than the others.
    private static int PointOf(int row) => Math.Min(row % 6, 4);

    private static double[][] Rows(bool isReplicated) => AbcTables.Rows(600, (random, index) =>
    {
        var a = isReplicated ? PointOf(index) / 2.0 - 1 : random.Normal();
        var b = isReplicated ? PointOf(index) % 2 - (0.3 * a) - 0.5 : random.Normal() + (0.3 * a);
        var shared = random.Normal();
        double[] noise = [random.Normal(), random.Normal(), random.Normal()];
        return [a, b, a + b + shared, a - (2 * b) + shared + noise[0], (0.1 * a * a) + b + noise[1], shared + noise[2]];
    });

    private Task<RunOutcome> Fit(double[][] rows, double[] observed, params string[] options) => Cli.Json(
    [
        "simfit", "fit", _folder.Csv("table.csv", "a,b,s1,s2,s3,s4", rows), "--parameters", "a,b",
        "--observed", _folder.Csv("observed.csv", "s1,s2,s3,s4", observed), .. options,
    ]);
}
