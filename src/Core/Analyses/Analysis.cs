using NatHist.Core.Compute;
using NatHist.Core.Options;
using NatHist.Core.Results;
using NatHist.Core.Tables;

namespace NatHist.Core.Analyses;

/// <summary>What an analysis is given: its rows, and the content of the other files that its options name.</summary>
internal sealed record AnalysisInput(
    Table? DataIfAny, IReadOnlyList<Table> OtherTables, IReadOnlyList<Settings> SettingsFiles, IReadOnlyList<ProgramSource> Programs)
{
    public Table Data => DataIfAny ?? throw new InputException("DATA is missing, and these options need it. Name a table.");

    public ProgramSource Read(ProgramFile file) => Programs.First(program => program.Path == file.Path);

    public Table Read(TableFile file) => OtherTables.First(table => table.Source == file.Path);

    public Settings Read(SettingsFile file) => SettingsFiles.First(settings => settings.Source == file.Path);
}

/// <summary>An analysis whose input has been checked, ready to run.</summary>
internal sealed record PreparedAnalysis(Func<ICompute, Task<AnalysisResult>> Run)
{
    /// <summary>The programs and interpreters that the work will start, which whoever runs it must have allowed.</summary>
    public IReadOnlyList<string> Executables { get; init; } = [];

    /// <summary>An analysis with no work for workers.</summary>
    public static PreparedAnalysis Instant(Func<AnalysisResult> run) => new(_ => Task.FromResult(run()));
}

/// <param name="Title">COLUMN=VALUE.</param>
internal sealed record GroupFigures(string Title, Figure[] Figures);

internal enum DataNeed
{
    Required,
    Optional,
    None,
}

/// <summary>One command of the program. Every class that derives from this one in Methods becomes a command.</summary>
internal abstract class Analysis
{
    /// <summary>The area and the verb, such as "history abc".</summary>
    public abstract string Name { get; }

    /// <summary>One line for lists of commands.</summary>
    public abstract string Purpose { get; }

    public virtual DataNeed DataNeed => DataNeed.Required;

    /// <summary>What DATA must hold, for help.</summary>
    public abstract string DataHelp { get; }

    /// <summary>Arguments that follow the name in a typical command.</summary>
    public abstract string Example { get; }

    /// <summary>The columns that it reads where DATA has them, besides those that its options name.</summary>
    public abstract IReadOnlyList<string> Columns { get; }

    /// <summary>The names of the tables and bulk files that it can give.</summary>
    public abstract IReadOnlyList<string> Outputs { get; }

    public abstract OptionSet Options { get; }

    /// <summary>It reads the --count column itself, so rows are not repeated, and may stand for billions.</summary>
    public virtual bool ReadsCounts => false;

    /// <summary>The figures of a run with --by. Unless an analysis draws its groups together, each has its own.</summary>
    public virtual IEnumerable<Figure> Combine(IReadOnlyList<GroupFigures> groups) =>
        groups.SelectMany(group => group.Figures.Select(figure => figure with { Title = $"{figure.Title} ({group.Title})" }));

    /// <summary>Checks the input, so that bad input is refused before any silo starts.</summary>
    public abstract PreparedAnalysis Prepare(AnalysisOptions options, AnalysisInput input);

    /// <summary>The columns of DATA to load; null for all. No other column leaves the user's machine.</summary>
    public virtual IReadOnlyList<string>? ColumnsInUse(AnalysisOptions options) => [.. Columns, .. Options.ColumnsNamedIn(options)];

    /// <summary>The same, for an analysis that learns some of its columns from a settings file.</summary>
    public virtual IReadOnlyList<string>? ColumnsInUse(AnalysisOptions options, IReadOnlyList<Settings> settings) => ColumnsInUse(options);

    /// <summary>The columns to load of a table that an option names; null for all.</summary>
    public virtual IReadOnlyList<string>? ColumnsInUse(AnalysisOptions options, TableFile file) => null;
}

internal abstract class Analysis<TOptions> : Analysis
    where TOptions : AnalysisOptions, new()
{
    public sealed override OptionSet Options => field ??= new OptionSet(typeof(TOptions));

    public sealed override PreparedAnalysis Prepare(AnalysisOptions options, AnalysisInput input)
    {
        try
        {
            return Prepare((TOptions)options, input);
        }
        catch (InputException error) when (error.MissingColumn is { } column && OptionDefaultingTo(column) is { } option)
        {
            // The user never typed this name, and may not know that an option changes it.
            throw new InputException($"{error.Message} Name it with --{option.Name}.");
        }
    }

    protected abstract PreparedAnalysis Prepare(TOptions options, AnalysisInput input);

    private OptionDefinition? OptionDefaultingTo(string column) =>
        Options.Options.FirstOrDefault(option => option.Rules.NamesColumns && option.DefaultText == column);
}
