using NatHist.Tests.Client.Reading;
using NatHist.Tests.Support;

namespace NatHist.Tests.Methods.Sero;

public sealed class SeraInputTests
{
    private const string Rising = Sera.Header + "2,5,40;4,12,38;6,17,41;8,30,39";

    [Theory]
    [InlineData("age,seropositive,tested;5-9,4,9;<1,1,9;1–3,2,9;4,3,9;10+,5,9", "--max-age 20")]
    [InlineData("age,seropositive,tested;5 to 9 years,4,9;0,1,9;1 - 3,2,9;04,3,9;>=10,5,9", "--max-age 20")]
    [InlineData("min,max,seropositive,tested;0,0,1,9;1,3,2,9;4,4,3,9;5,9,4,9;10,19,5,9", "--age min --age-to max")]
    [InlineData("age,seropositive,tested;0,1,9;1,2,4;3.9,0,5;4,3,9;5,4,9;19.5,5,9", "--breaks 0,1,4,5,10,20")]
    public async Task Bands_AreReadInEveryForm(string lines, string options)
    {
        var rows = (await Sera.Run(lines, $"prevalence {options}")).Rows("prevalence");

        Assert.Equal([0.5, 2.5, 4.5, 7.5, 15], rows.Select(row => row.Number("age")));
        Assert.Equal([1.0, 4, 5, 10, 20], rows.Select(row => row.Number("age_to")));
        Assert.Equal([1.0, 2, 3, 4, 5], rows.Select(row => row.Number("seropositive")));
    }

    [Theory]
    [InlineData("prevalence --population people --method all")]
    [InlineData("fit --model constant,weibull --covariates sex --bootstrap 10 --resample subjects")]
    public async Task ALineList_AndItsTabulation_GiveTheSameTables(string command)
    {
        var cells = (from age in new[] { 9, 2, 5, 14 } from sex in "mf" select new { age, sex, positive = (age / 2) + (sex % 3) }).ToList();
        var grouped = cells.Select(cell => $"{cell.age},{cell.sex},{cell.positive},10,{50 * cell.age}");
        var subjects = from subject in Enumerable.Range(0, 10)
                       from cell in cells
                       select $"{cell.age},{cell.sex},{(subject < cell.positive ? "IgG" : "none")},{100 * cell.age}";

        var table = await Sera.Run($"age,sex,seropositive,tested,people;{string.Join(';', grouped)}", command);
        var list = await Sera.Run(
            $"age,sex,result,people;3,m,equivocal,300;NA,f,IgG,1;{string.Join(';', subjects)}",
            $"{command} --status result --positive IgG --negative none");

        Assert.Equal(table.TablesText, list.TablesText);
        list.AssertWarns("equivocal");
        list.AssertWarns("missing");
    }

    [Fact]
    public async Task ALineListOfSeveralShards_IsCountedExactly()
    {
        var rows = Enumerable.Range(0, 600_000).Select(row => $"{1 + (row % 3)},{(row % 4 == 0 ? 1 : 0)}");

        var cells = (await Sera.Run($"age,s;{string.Join(';', rows)}", "prevalence --status s --workers 2")).Rows("prevalence");

        Assert.Equal(3, cells.Length);
        Assert.All(cells, cell => Assert.Equal([50_000, 200_000], [cell.Number("seropositive"), cell.Number("tested")]));
    }

    [Fact]
    public async Task Prevalence_WithAPriorAndAnAssay_IsCorrectedAndCut()
    {
        var run = await Sera.Run($"{Sera.Header}1,0,20;2,3,20;3,0,0;4+,9,20", "prevalence --method bayes --prior 2,8 --specificity 0.95");

        // qbeta(c(0.025, 0.975), 5, 25) in R.
        var rows = run.Rows("prevalence");
        Assert.Equal((0.05845608297 - 0.05) / 0.95, rows[1].Number("lower"), 1e-10);
        Assert.Equal((0.31664060944 - 0.05) / 0.95, rows[1].Number("upper"), 1e-10);
        Assert.Equal([0, double.NaN, double.NaN], [rows[0].Number("estimate"), rows[2].Number("estimate"), rows[3].Number("age")]);
        Assert.Equal(3, run.Rows("empirical").Length);
        run.AssertWarns("cut");
    }

    [Fact]
    public async Task Standardised_WeightsEachAgeByItsPeople()
    {
        var row = (await Sera.Run("age,seropositive,tested,n;1,10,50,100;2,30,50,300", "prevalence --population n --method wald"))
            .Term("standardised");

        var error = Math.Sqrt((0.0625 * 0.5 * 0.16 / 50) + (0.5625 * (5.0 / 6) * 0.24 / 50));
        Assert.Equal(0.5, row.Number("estimate"), 1e-15);
        Assert.Equal(error, row.Number("std_error"), 1e-15);
        Assert.Equal(0.5 + (1.959963984540054 * error), row.Number("upper"), 1e-12);
    }

    [Fact]
    public async Task ABandThatAWorkbookHoldsAsADate_IsRefused()
    {
        using var folder = new TemporaryFolder();
        var sheet = new TestSheet(
            "Sera", ["age", "seropositive", "tested"], ["0-4", 5, 40], [new DateTime(2024, 9, 5), 12, 38], ["15-19", 9, 12]);
        await File.WriteAllBytesAsync(folder.PathOf("sera.xlsx"), Workbooks.Of(sheet), TestContext.Current.CancellationToken);

        (await Cli.Json("sero", "prevalence", folder.PathOf("sera.xlsx"))).AssertRefused(2, "row 3", "date");
    }

    [Theory]
    [InlineData(Sera.Header + "1,2.5,9", "prevalence", 2, "row 2", "seropositive", "2.5")]
    [InlineData(Sera.Header + "1,2,9;2,10,9", "prevalence", 2, "row 3", "10")]
    [InlineData(Sera.Header + "1,2,9;-2,1,9", "prevalence", 2, "row 3", "negative")]
    [InlineData(Sera.Header + "1,2,9;adult,1,9", "prevalence", 2, "adult", "not an age")]
    [InlineData(Sera.Header + "0-4,2,9;Oct-14,1,9", "prevalence", 2, "Oct-14", "date")]
    [InlineData(Sera.Header + "0-4,2,9;45540,1,9", "prevalence", 2, "45540", "date")]
    [InlineData(Sera.Header + "0-5,2,9;5-10,1,9", "prevalence", 2, "5-10", "overlaps")]
    [InlineData(Sera.Header + "0-4,2,9;5-9,1,9", "prevalence --breaks 0,7,10", 2, "5-9", "across")]
    [InlineData(Sera.Header + "0-4,2,9;5+,4,9", "fit", 2, "5+", "--max-age")]
    [InlineData(Sera.Header + "0,2,9;5,4,9;7,5,9", "fit --model weibull", 2, "--completed", "--age-shift")]
    [InlineData(Sera.Header + "0,2,9;5,4,9;7,5,9", "fit --model constant", 2, "--completed", "--age-shift")]
    [InlineData("age,s;1,1;2,0;3,maybe", "prevalence --status s", 2, "maybe", "--positive", "--negative")]
    [InlineData("age,seropositive,tested,n;1,2,9,8", "prevalence --population n", 2, "row 2", "8")]
    [InlineData(Rising, "prevalence --breaks 2,5,8", 2, "row 5", "outside")]
    [InlineData(Rising, "prevalence --sensitivity 0.4 --specificity 0.6", 2, "--sensitivity")]
    [InlineData(Rising, "prevalence --method bayes", 2, "--prior")]
    [InlineData(Rising, "prevalence --method wilsen", 2, "Did you mean 'wilson'")]
    [InlineData(Rising, "fit --model constant --link probit", 2, "--link", "no listed model")]
    [InlineData(Rising, "fit --model farrington --seroreversion estimate", 2, "--seroreversion")]
    [InlineData(Rising, "fit --model piecewise --knots 3,20", 2, "20", "outside")]
    [InlineData(Rising, "fit --model spline", 2, "--knots")]
    [InlineData(Rising, "fit --model farrington --fix b4=0", 2, "b4", "b3")]
    [InlineData(Rising, "fit --model farrington --fix b3=-1", 2, "--unconstrained")]
    [InlineData(Rising, "fit --model constant --maternal 3", 2, "row 2", "--maternal")]
    [InlineData(Rising, "fit --model constant --cases tested", 2, "--completed")]
    [InlineData(Rising, "fit --model polynomial --degree 5", 3, "fewer cells")]
    [InlineData(Rising, "fit --model piecewise --knots 4.5,5,5.5", 3, "singular", "foi_2")]
    [InlineData(Sera.Header + "20,50,100;30,50,100;40,50,100", "fit --model constant --seroreversion estimate", 3, "foi", "plateau")]
    [InlineData(Sera.Header + "2,0,9;4,0,9;6,0,9", "fit --model glm", 3, "agree")]
    [InlineData(Sera.Header + "2,9,9;4,9,9", "fit --model constant", 3, "no finite estimate")]
    [InlineData(Sera.Header + "2,9,9;4,3,9;6,0,9", "fit --model loglogistic", 3, "separated")]
    [InlineData(Sera.Header + "2,8,9;4,5,9;6,3,9;8,1,9", "fit --model fp1", 3, "no monotone candidate")]
    public async Task BadInput_IsRefusedWithItsRemedy(string lines, string command, int status, params string[] words) =>
        (await Sera.Run(lines, command)).AssertRefused(status, words);
}
