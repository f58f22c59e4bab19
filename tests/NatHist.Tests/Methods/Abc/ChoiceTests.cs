using NatHist.Core.Numerics;
using NatHist.Core.Randomness;
using NatHist.Methods.Abc.Choice;
using NatHist.Tests.Support;

namespace NatHist.Tests.Methods.Abc;

public sealed class ChoiceTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("--method rejection --rate 0.05")]
    [InlineData("--method logistic --rate 0.5")]
    public async Task Choose_FindsTheBayesFactor_WhateverThePrior(string options)
    {
        var run = await Cli.Json(["abc", "choose", .. _folder.TwoModels(20_000), .. options.Split(' '), "--model-prior", "0=0.9,1=0.1"]);

        var factor = run.Row("bayes_factors", "model", "1").Number("bayes_factor");
        Assert.Equal(1, Math.Log(factor), 0.2);
        Assert.Equal(factor / (factor + 9), run.Row("models", "model", "1").Number("probability"), 1e-12);
        Assert.True(run.Row("models", "model", "0").GetProperty("selected").GetBoolean());
    }

    [Fact]
    public async Task Choose_WithAListOfRates_PassesOverTheOneThatAcceptsEverything()
    {
        var run = await Cli.Json(["abc", "choose", .. _folder.TwoModels(2_000), "--rate", "0.1,1"]);

        Assert.Equal(0.5, run.Rows("rates")[1].Number("error"));
        Assert.Equal(200, run.Rows("fit")[0].Number("accepted"));
    }

    [Fact]
    public async Task Choose_CountsFailedRowsAgainstTheirModel_AndBreaksATieByName()
    {
        var table = _folder.Write("table.csv", "m,s\nb,0\nb,9\nZ,0\nZ,NA\na,0\na,NA\na,NA\na,7\n");
        var run = await Cli.Json("abc", "choose", table, "--observed", _folder.Write("s.csv", "s\n0\n"), "--model", "m");

        Assert.Equal([0.4, 0.2, 0.4], run.Rows("models").Select(row => Math.Round(row.Number("probability"), 12)));
        Assert.True(run.Row("models", "model", "Z").GetProperty("selected").GetBoolean());
    }

    [Fact]
    public async Task Logistic_WithSeparatedModels_StaysFinite()
    {
        var table = _folder.Csv("table.csv", "m,s,twice", Enumerable.Range(0, 40).Select(i => new double[] { i / 20, i, 2 * i }));
        var observed = _folder.Write("s.csv", "s,twice\n25,50\n");
        var run = await Cli.Json("abc", "choose", table, "--observed", observed, "--model", "m", "--method", "logistic", "--rate", "1");

        Assert.InRange(run.Row("models", "model", "1").Number("probability"), 0.999, 1);
    }

    [Fact]
    public async Task Forest_GivesTheSameBytesOnAnyWorkers_AndComesNearTheBayesError()
    {
        string[] arguments = ["abc", "choose", .. _folder.TwoModels(4_000), "--method", "forest", "--trees", "100", "--lda"];
        _folder.Write("observed.csv", "s,noise\n2.5,0\n");
        var one = await Cli.Json([.. arguments, "--workers", "1"]);
        var three = await Cli.Json([.. arguments, "--workers", "3"]);

        Assert.Equal(one.TablesText, three.TablesText);
        Assert.InRange(one.Rows("fit")[0].Number("oob_error"), 0.15, 0.21);
        Assert.InRange(one.Row("models", "model", "1").Number("probability"), 0.85, 1);
        Assert.Equal(100, one.Rows("models").Sum(row => row.Number("votes")));
        Assert.Equal("noise", one.Rows("importance")[^1].GetProperty("summary").GetString());
    }

    [Fact]
    public void DiscriminantAxes_FollowTheInverseCovariance_DespiteCollinearAndConstantSummaries()
    {
        // x = shift + a and y = a + b, so the covariance is [1 1; 1 2] and the best direction 2x − y.
        var rows = AbcTables.Rows(20_000, (random, index) =>
        {
            var shared = random.Normal();
            return [index % 2, (index % 2) + shared, 1e9 * (shared + random.Normal())];
        });
        double[] Column(int column) => Array.ConvertAll(rows, row => row[column]);

        var axis = Assert.Single(DiscriminantAxes.Of([Column(1), Column(2), Column(1), new double[rows.Length]], Column(0), 2));

        Assert.Equal(-2, VectorAlgebra.Dot(axis.Slopes, [1, 0, 1, 0]) / (1e9 * axis.Slopes[1]), 0.08);
    }

    [Theory]
    [InlineData(60)]
    [InlineData(30_000)]
    public async Task ModelsThatLookLikeNumbers_KeepTheirNames(int rows)
    {
        string[] names = ["1.1", "1.10", "1.20"];
        var lines = Enumerable.Range(0, rows).Select(row => $"{names[row % 3]},{row % 3}\n");
        var table = _folder.Write("table.csv", $"model,s\n{string.Concat(lines)}");

        var run = await Cli.Json(
            "abc", "choose", table, "--observed", _folder.Write("observed.csv", "s\n1\n"), "--model", "model",
            "--model-prior", "1.1=0.2,1.10=0.3,1.20=0.5");

        Assert.Equal(names, run.Rows("models").Select(row => row.GetProperty("model").GetString()));
        Assert.Equal([0, 1, 0], run.Rows("models").Select(row => row.Number("probability")));
    }

    [Theory]
    [InlineData("--where model=1", "one model")]
    [InlineData("--model-prior 0=0.5", "lacks 1")]
    [InlineData("--model-prior 0=0.5,1=0.5 --method forest", "--model-prior")]
    [InlineData("--lda", "--method forest")]
    public async Task Choose_RefusesWithTheRemedy(string options, string words) =>
        (await Cli.Run(["abc", "choose", .. _folder.TwoModels(20), .. options.Split(' ')])).AssertRefused(2, words);
}
