using NatHist.Core;
using NatHist.Core.Options;
using NatHist.Core.Tables;
using NatHist.Core.Text;
using NatHist.Methods.Abc.Distances;

namespace NatHist.Methods.Abc.Simulators;

/// <summary>A built-in model with the size of its samples. It also reads and summarises a user's sample as it would its own.</summary>
[GenerateSerializer, Immutable]
internal sealed record SizedModel(string Name, IBuiltInModel Model, int Size)
{
    private const int DefaultSize = 100;

    /// <returns>Null if the simulator is a program.</returns>
    public static SizedModel? Of(SimulatorOptions options, Table? data)
    {
        if (options.Simulator is not { } kind)
        {
            return null;
        }

        var sized = new SizedModel(OptionText.Format(kind), ModelOf(kind, options.First), options.Size ?? data?.RowCount ?? DefaultSize);
        if (data is not null)
        {
            sized.RequireRows(data.RowCount, $"{data.Source} has {data.RowCount:N0}. Check the file.");
        }

        sized.RequireRows(sized.Size, $"--size is {sized.Size}. Raise it.");
        return options.First > sized.Size
            ? throw new InputException($"--first {options.First} is more than the {sized.Size:N0} values of a sample. Lower it.")
            : sized;
    }

    /// <param name="step">Of the grid to which numbers are rounded, if there is one.</param>
    public Sample Read(Table data, string[] columns, double? step = null)
    {
        if (columns.Length != Model.Width)
        {
            throw new InputException(
                $"{data.Source} has the columns {Names.List(columns)}, and the simulator makes {Model.Width}. " +
                "Name that many with --columns.");
        }

        foreach (var column in columns)
        {
            var values = data.Numbers(column);
            if (Array.FindIndex(values, value => Model.Objection(value) is not null) is >= 0 and var row)
            {
                var problem = $"--simulator {Name} cannot make {NumberText.Exact(values[row])}, only {Model.Objection(values[row])}.";
                throw data.Fault(row, column, $"{problem} Correct it, or choose another simulator.");
            }
        }

        return new SampleReader(columns, step).Numbers(data);
    }

    /// <param name="wanted">The summaries of these names, or else all.</param>
    public ObservedSummary[] Summarise(Table data, Sample sample, string[] wanted)
    {
        if (Model is not TwoMoonsModel)
        {
            SampleReader.RequireTwoRows(data);
        }
        else if (data.RowCount > 1)
        {
            throw new InputException(
                $"The summaries of two-moons are one point, and {data.Source} has {data.RowCount:N0}. " +
                "Keep one or, in 'abc run', add a --measure.");
        }

        var names = Model.SummaryNames;
        var values = new double[names.Length];
        Model.Summarise(sample.Values.ToArray(), values);
        var chosen = ParameterLists.Locate(wanted.Length > 0 ? wanted : names, names, "--summaries");
        var undefined = chosen.Where(summary => !double.IsFinite(values[summary])).Select(summary => names[summary]).ToList();
        return undefined.Count == 0
            ? Array.ConvertAll(chosen, summary => new ObservedSummary(names[summary], values[summary]))
            : throw new InputException(
                $"{data.Source} is too short or too uniform to have a value of {Names.List(undefined)}. " +
                $"Name the others in --summaries: {string.Join(',', names.Except(undefined))}.");
    }

    private static IBuiltInModel ModelOf(BuiltIn kind, int? first) => kind switch
    {
        BuiltIn.Normal => new NormalModel(first),
        BuiltIn.BivariateNormal => new BivariateNormalModel(),
        BuiltIn.TwoMoons => new TwoMoonsModel(),
        BuiltIn.NormalOrder => new OrderedNormalModel(IsLogged: false),
        BuiltIn.NormalLog => new OrderedNormalModel(IsLogged: true),
        BuiltIn.Weibull => new WeibullModel(),
        BuiltIn.Renewal => new RenewalModel(),
        _ => new HiddenMarkovModel(),
    };

    private void RequireRows(int rows, string finding)
    {
        if (rows < Model.FewestRows)
        {
            throw new InputException($"--simulator {Name} needs samples of at least {Model.FewestRows} rows, and {finding}");
        }
    }
}
