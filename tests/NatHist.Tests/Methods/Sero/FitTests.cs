using NatHist.Tests.Support;

namespace NatHist.Tests.Methods.Sero;

public sealed class FitTests
{
    private const string EveryOptimiser = "newton,marquardt,gauss-newton,bfgs,dfp,rank-one,steepest-descent";

    // Del Fava (2007), Tables 4.2, 4.5 and 4.8, Gauss-Newton columns.
    [Theory]
    [InlineData("mumps", 0.132012, 0.163134, -0.041833, 0.043966, 0.016060)]
    [InlineData("rubella", 0.064746, 0.175515, 0.023832, 0.026697, 0.031598)]
    [InlineData("parvovirus", 0.045821, 0.252113, 0.006500, 0.006432, 0.088321)]
    public async Task Farrington_ByEveryOptimiser_GivesThePublishedFit(
        string infection, double b1, double b2, double b3, double errorOfB3, double rss)
    {
        var run = await Sera.Fit(infection, $"--model farrington --method ls --unconstrained --optimizer {EveryOptimiser}");

        Assert.Equal(7, run.Rows("optimizers").Length);
        foreach (var row in run.Rows("optimizers"))
        {
            Assert.True(row.GetProperty("converged").GetBoolean());
            Assert.Equal(rss, row.Number("objective"), 1e-6);
            Assert.Equal([b1, b2, b3], [row.Number("b1"), row.Number("b2"), row.Number("b3")], (x, y) => Math.Abs(x - y) < 3e-5);
        }

        Assert.Equal(errorOfB3, run.Term("b3").Number("std_error"), 1e-5);
        Assert.Equal(b3 < 0, run.Warnings.Any(warning => warning.Contains("negative", StringComparison.Ordinal)));
    }

    [Fact]
    public async Task EveryOptimiser_FromAPoorStart_EndsOnTheBound()
    {
        var run = await Sera.Fit("mumps", $"--model farrington --start b1=0.02,b2=0.05,b3=0.1 --optimizer {EveryOptimiser}");

        var best = -run.Rows("fit")[0].Number("log_likelihood");
        Assert.All(run.Rows("optimizers"), row => Assert.Equal([best, 0], [row.Number("objective"), row.Number("b3")], Near(1e-7)));
        Assert.True(double.IsNaN(run.Term("b3").Number("std_error")));
        run.AssertWarns("bound");
    }

    // Del Fava (2007), sections 6.3.1 to 6.3.3, and then the winners under each rule by glm.fit in R.
    [Theory]
    [InlineData("mumps", "off", -2, -0.8, 553.47)]
    [InlineData("rubella", "off", -0.9, -0.9, 183.69)]
    [InlineData("parvovirus", "off", -1.5, -1.4, 78.81)]
    [InlineData("parvovirus", "ages", -1.2, -1.2, 77.30)]
    [InlineData("mumps", "range", -1, -1, 548.97)]
    [InlineData("rubella", "range", -0.6, -0.6, 178.84)]
    [InlineData("parvovirus", "range", -1, -0.9, 74.09)]
    public async Task PowerSearch_FindsThePublishedPowers(string infection, string rule, double first, double second, double gain)
    {
        var fit = (await Sera.Fit(infection, $"--model fp2 --powers -2:3:0.1 --monotone {rule}")).Rows("fit")[0];

        Assert.Equal([first, second], [fit.Number("power_1"), fit.Number("power_2")]);
        Assert.Equal(rule == "range", fit.GetProperty("monotone").GetBoolean());
        Assert.Equal(10 - (2 * fit.Number("log_likelihood")), fit.Number("aic"), 1e-9);
        Assert.Equal(gain, fit.Number("gain"), 0.011);
    }

    // From nls and glm in R 4.2. The last is optim, on band means by integrate.
    [Theory]
    [InlineData("farrington --method wls", "b2", 0.171294, 0.030348, "rss", 5.474292)]
    [InlineData("farrington --method ls --fix b3=0", "b2", 0.153624, 0.009512, "df", 24)]
    [InlineData("weibull --fix beta_0=-2", "beta_1", 0.902066, 0.008094, "deviance", 81.479413)]
    [InlineData(
        "fp2 --fix power_1=-0.5,power_2=-0.5 --link probit --age-scale 10 --monotone off",
        "beta_2", -0.923649, 0.098422, "deviance", 40.499097)]
    [InlineData(
        "loglogistic --bands average --sensitivity 0.95 --specificity 0.97",
        "beta_1", 2.064140, double.NaN, "log_likelihood", -1944.358741)]
    public async Task Rubella_AgreesWithR(string model, string term, double estimate, double error, string measure, double value)
    {
        var run = await Sera.Fit("rubella", $"--model {model}");

        Assert.Equal(estimate, run.Term(term).Number("estimate"), 3e-6);
        Assert.Equal(value, run.Rows("fit")[0].Number(measure), 2e-6);
        Assert.True(double.IsNaN(error) || Math.Abs(run.Term(term).Number("std_error") - error) < 2e-6);
    }

    [Fact]
    public async Task Weibull_WithItsShapeFixedAtOne_IsTheConstantModel()
    {
        var weibull = await Sera.Fit("rubella", "--model weibull --fix beta_1=1 --ages 7");
        var constant = await Sera.Fit("rubella", "--model constant --ages 7");

        Assert.Equal(constant.Rows("fit")[0].Number("aic"), weibull.Rows("fit")[0].Number("aic"), 1e-7);
        Assert.Equal(constant.Term("foi").Number("estimate"), weibull.Rows("curve")[0].Number("foi"), 1e-7);
        Assert.Equal(constant.Term("foi").Number("std_error"), weibull.Rows("curve")[0].Number("foi_std_error"), 1e-7);
    }

    [Fact]
    public async Task Derived_OfAConstantForce_HaveTheirClosedForms()
    {
        var run = await Sera.Fit("rubella", "--model constant --maternal 0.5 --upper-age 30 --life-expectancy 80");

        var (rate, error) = (run.Term("foi").Number("estimate"), run.Term("foi").Number("std_error"));
        var never = Math.Exp(-29.5 * rate);
        var mean = 0.5 + ((1 - never) / rate) + (50 * never);
        Assert.Equal(
            [mean, never, 0.5 + (Math.Log(2) / rate), 1.5, rate, 80 / mean, 1 - (mean / 80)],
            run.Rows("derived").Select(row => row.Number("estimate")),
            Near(1e-9));
        Assert.Equal(error * Math.Log(2) / (rate * rate), run.Term("median_age_at_infection", "derived").Number("std_error"), 1e-8);
    }

    [Fact]
    public async Task FarringtonsPeak_IsWhereItsSlopeVanishes()
    {
        var run = await Sera.Fit("mumps", "--model farrington");

        var (b2, error) = (run.Term("b2").Number("estimate"), run.Term("b2").Number("std_error"));
        Assert.Equal(1 / b2, run.Term("peak_age", "derived").Number("estimate"), 1e-6);
        Assert.Equal(error / (b2 * b2), run.Term("peak_age", "derived").Number("std_error"), 1e-5);
    }

    [Fact]
    public async Task Cases_ThatAreExactlyAsExpected_GiveBackTheirModel()
    {
        static double Cumulative(double age) => age <= 0.5 ? 0 : (0.1 * (age - 0.5)) + (0.02 * (age - 0.5) * (age - 0.5));

        var rows = Enumerable.Range(0, 10)
            .Select(age => $"{age},{Math.Round(1e7 * (Math.Exp(-Cumulative(age)) - Math.Exp(-Cumulative(age + 1))))}");
        var run = await Sera.Run(
            $"age,n;{string.Join(';', rows)}", "fit --cases n --completed --model polynomial --maternal estimate --bootstrap 200");

        Assert.Equal([0.1, 0.02, 0.5], run.Rows("estimates").Select(row => row.Number("estimate")), Near(1e-5));
        Assert.Equal(6, run.Rows("fit")[0].Number("df"));
        Assert.All(run.Rows("estimates"), row => Assert.InRange(row.Number("estimate"), row.Number("lower"), row.Number("upper")));
    }

    [Theory]
    [InlineData("farrington", "parametric")]
    [InlineData("farrington", "subjects")]
    [InlineData("loglogistic", "subjects")]
    public async Task Bootstrap_OfALargeSurvey_AgreesWithTheDeltaMethod(string model, string scheme)
    {
        var delta = await Sera.Fit("rubella", $"--model {model} --ages 8");
        var bootstrap = await Sera.Fit("rubella", $"--model {model} --ages 8 --bootstrap 600 --resample {scheme}");

        Assert.Equal(0, bootstrap.Rows("fit")[0].Number("bootstrap_failed"));
        Assert.Equal(1, bootstrap.Rows("curve")[0].Number("foi_std_error") / delta.Rows("curve")[0].Number("foi_std_error"), 0.15);
        Assert.Equal(1, bootstrap.Rows("estimates")[0].Number("std_error") / delta.Rows("estimates")[0].Number("std_error"), 0.15);
        Assert.NotEqual(delta.Rows("estimates")[0].Number("lower"), bootstrap.Rows("estimates")[0].Number("lower"));
    }

    [Fact]
    public async Task Bootstrap_OfASearch_KeepsTheCoefficientsErrors_AndGivesIsotonicItsBands()
    {
        var delta = await Sera.Fit("rubella", "--model fp,isotonic --ages 8");
        var bootstrap = await Sera.Fit("rubella", "--model fp,isotonic --ages 8 --bootstrap 40");

        Assert.Equal(delta.Term("beta_1").GetRawText(), bootstrap.Term("beta_1").GetRawText());
        Assert.True(double.IsNaN(delta.Row("curve", "model", "isotonic").Number("foi_lower")));
        Assert.All(bootstrap.Rows("curve"), row => Assert.InRange(row.Number("foi"), row.Number("foi_lower"), row.Number("foi_upper")));
    }

    [Fact]
    public async Task FractionalPolynomial_StaysAStraightLine_WhereThatFits()
    {
        var rows = Enumerable.Range(1, 12).Select(age => $"{age},{Math.Round(200 / (1 + Math.Exp(2 - (0.3 * age))))},200");
        var fit = (await Sera.Run(Sera.Header + string.Join(';', rows), "fit --model fp --link cloglog,logit")).Rows("fit")[0];

        Assert.Equal("logit", fit.GetProperty("link").GetString());
        Assert.Equal([1, double.NaN, 0], [fit.Number("power_1"), fit.Number("power_2"), fit.Number("gain")]);
        Assert.Equal(4 - (2 * fit.Number("log_likelihood")), fit.Number("aic"), 1e-9);
    }

    [Fact]
    public async Task OneModelThatFails_LeavesTheOthers()
    {
        var run = await Sera.Run($"{Sera.Header}2,0,20;4,0,20;6,9,20;8,20,20", "fit --model glm,constant");

        Assert.Equal([true, false], run.Rows("fit").Select(row => row.GetProperty("converged").GetBoolean()));
        run.AssertWarns("separated");
    }

    [Fact]
    public async Task APieceInWhichAllArePositive_HasNoFiniteRate()
    {
        var run = await Sera.Run($"{Sera.Header}2,4,20;4,9,20;6,20,20;8,20,20", "fit --model piecewise --knots 5");

        Assert.True(run.Term("foi_1").Number("std_error") > 0);
        Assert.True(double.IsNaN(run.Term("foi_2").Number("std_error")));
        run.AssertWarns("foi_2 has no finite estimate");
    }

    [Theory]
    [InlineData("fit --model farrington,fp,spline,isotonic --knots 10 --maternal 0.5 --link logit,probit --fix b3=0 --bootstrap 6")]
    [InlineData("coverage --n 10,30 --p 0.1,0.4 --method wald,bayes --prior 2,3")]
    [InlineData("size --p 0.2 --width 0.2 --method all --criterion expected --population 400")]
    public async Task OnASilo_TheTablesAreTheSame(string command)
    {
        string[] data = command.StartsWith("fit", StringComparison.Ordinal) ? [Sera.Published, "--where", "infection=rubella"] : [];
        string[] arguments = ["sero", .. command.Split(' '), .. data];

        Assert.Equal((await Cli.Json(arguments)).TablesText, (await Cli.Json([.. arguments, "--workers", "2"])).TablesText);
    }

    private static Func<double, double, bool> Near(double tolerance) => (expected, actual) => Math.Abs(expected - actual) <= tolerance;
}
