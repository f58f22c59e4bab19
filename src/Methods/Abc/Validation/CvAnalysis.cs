using NatHist.Core;
using NatHist.Core.Analyses;
using NatHist.Core.Options;
using NatHist.Core.Results;
using NatHist.Core.Tables;
using NatHist.Core.Text;
using NatHist.Methods.Abc.Choice;
using NatHist.Methods.Abc.Fit;
using NatHist.Methods.Abc.Tables;

namespace NatHist.Methods.Abc.Validation;

/// <summary>Every <see cref="FitMethod"/> and <see cref="ChoiceMethod"/>, by the same name.</summary>
internal enum AnyMethod
{
    Loclinear,
    Ridge,
    Rejection,
    Forest,
    Quantile,
    Mean,
    Logistic,
}

internal sealed record CvOptions : TableFitOptions, IChoiceOptions
{
    [Option("A method of 'abc fit' (by default loclinear) or, with --model, of 'abc choose' (by default rejection).", "NAME")]
    public AnyMethod? Method { get; init; }

    [Option("Column that names each row's model. The choice of model is then tested, not the estimates.", "COLUMN", NamesLabels = true)]
    public string? Model { get; init; }

    [Option(IChoiceOptions.ModelPriorHelp, "MODEL=P,...")]
    public NamedNumber[] ModelPrior { get; init; } = [];

    [Option(IChoiceOptions.LdaHelp)]
    public bool Lda { get; init; }

    public override FitMethod Fitting => MethodOr(FitMethod.Loclinear, "estimates parameters");

    public ChoiceMethod Choosing => MethodOr(ChoiceMethod.Rejection, "chooses a model");

    private T MethodOr<T>(T usual, string purpose)
        where T : struct, Enum => Enum.TryParse<T>(Method?.ToString() ?? usual.ToString(), out var method)
        ? method
        : throw new InputException(
            $"--method {OptionText.Format(Method!)} is not one that {purpose}. " +
            $"Choose from: {Names.List(OptionText.ChoicesOf(typeof(T)))}.");
}

internal sealed class CvAnalysis : TableAnalysis<CvOptions>
{
    public override string Name => "abc cv";

    public override string Purpose => "Find the best acceptance rate, and the error of the estimates or of the choice of model.";

    public override string Example => "reference.csv --parameters mu,sigma --rate 0.005,0.01,0.05";

    public override IReadOnlyList<string> Outputs => ["rates", "errors", "confusion"];

    protected override PreparedAnalysis Prepare(CvOptions options, AnalysisInput input)
    {
        if (options is { Model: null, Parameters: [] })
        {
            throw new InputException("Say what to cross-validate: --parameters COLUMNS for estimates, or --model COLUMN for a choice.");
        }

        var reader = new ReferenceReader(input, options, [.. options.Parameters, options.Model]);
        return options.Model is { } column ? OfModels(options, input.Data, column, reader) : OfParameters(options, reader);
    }

    private static PreparedAnalysis OfModels(CvOptions options, Table data, string column, ReferenceReader reader)
    {
        if (options.Project)
        {
            throw new InputException(
                "--project predicts parameters, and with --model the choice of model is tested. Leave one of them out.");
        }

        var levels = Levels.Of(data, column);
        var models = ModelSet.Of(data, column, levels, options.ModelPrior);
        var choice = new TableChoice(reader.WithModels(levels), models, ChoiceRule.Of(options, Comparison.Summaries), options);
        return Prepared(choice.Reference.Table, async (compute, warnings) =>
        {
            var validation = await choice.Validate(compute, warnings);
            return Result(validation, $"{100 * validation.Error:0.0}% of the test rows are misclassified", options.Choosing);
        });
    }

    private static PreparedAnalysis OfParameters(CvOptions options, ReferenceReader reader)
    {
        if (options.Lda || options.ModelPrior.Length > 0)
        {
            throw new InputException("--lda and --model-prior are for a choice of model. Add --model COLUMN, or leave them out.");
        }

        var (table, problem) = reader.WithParameters(options.Parameters, options.Transform);
        TableFit.Check(options, problem);
        var fit = new TableFit(table, problem, options);
        return Prepared(table, async (compute, warnings) =>
        {
            var trials = await ParameterTrials.Run(compute, fit, TestRows.Of(table.Count, options.Holdout), warnings);
            var validation = CrossValidation.OfParameters(trials, fit, warnings);
            var error = $"the squared error is {NumberText.Rounded(validation.Error)} of the truths' variance";
            return Result(validation, error, options.Fitting);
        });
    }

    private static AnalysisResult Result(CrossValidation validation, string error, Enum method)
    {
        var rate = validation.Best.Rate;
        var answer = double.IsNaN(rate)
            ? $"In cross-validation {error}."
            : $"The best rate tried is {NumberText.Exact(rate)}, at which {error}.";
        var how = TestRows.Describe(validation.Tested, method);
        return new AnalysisResult(answer, how, validation.Tables) { Figures = validation.Figures, References = [AbcReferences.Validation] };
    }
}
