using NatHist.Core.Options;

namespace NatHist.Methods.Abc.Tables;

/// <summary>The options that say what the columns of a reference table are compared with.</summary>
internal interface ITableOptions
{
    const string DataHelp = "A reference table: one row for each simulation, with its parameters or model and its summaries.";
    const string ObservedHelp = "Table with one row: the summaries of the data. Columns match by name.";
    const string ParametersHelp = "Columns of the parameters.";
    const string SummariesHelp = "Summaries to use. By default those of --observed, or without it all columns not otherwise named.";
    const string DistanceHelp = "Column with each row's distance from the data, in place of --observed. Nothing is then adjusted.";
    const string ModelHelp = "Column that names each row's model.";

    TableFile? Observed { get; }

    string[] Summaries { get; }
}

/// <summary>The options of the commands that infer parameters from a reference table, or test that inference.</summary>
internal abstract record TableFitOptions() : AbcFitOptions(DefaultRate: 0.01), ITableOptions
{
    [Option(ITableOptions.ObservedHelp, "FILE")]
    public TableFile? Observed { get; init; }

    [Option(ITableOptions.ParametersHelp, "COLUMNS", NamesColumns = true)]
    public string[] Parameters { get; init; } = [];

    [Option(ITableOptions.SummariesHelp, "COLUMNS", NamesColumns = true)]
    public string[] Summaries { get; init; } = [];
}
