using NatHist.Core;
using NatHist.Core.Options;
using NatHist.Core.Tables;
using NatHist.Core.Text;

namespace NatHist.Methods.Abc.Simulators;

/// <summary>The options that say what simulates: a built-in model, or a user's program.</summary>
internal sealed record SimulatorOptions
{
    public const string ObservedHelp = "Table with one row: the summaries of the data. It takes the place of DATA.";

    [Option("A built-in simulator.", "NAME")]
    public BuiltIn? Simulator { get; init; }

    [Option("Your own simulator, which exchanges JSON lines on its standard input and output.", "FILE")]
    public ProgramFile? Program { get; init; }

    [Option("What runs --program, such as python3 or Rscript: a name on the PATH, or a full path.", "NAME")]
    public string? Interpreter { get; init; }

    [Option("Seconds that --program may take over one request.", "SECONDS", Above = 0, AtMost = 1e6)]
    public double Timeout { get; init; } = 600;

    [Option("Summaries to use. By default all that the data have.", "LIST")]
    public string[] Summaries { get; init; } = [];

    [Option("Rows in a sample of a built-in simulator; by default those of DATA, or else 100.", "N", AtLeast = 1, AtMost = 1e7)]
    public int? Size { get; init; }

    [Option("The normal simulator's summary is the mean of this many first values; all if not given.", "N", AtLeast = 1)]
    public int? First { get; init; }

    /// <summary>Refuses options that do not go together.</summary>
    /// <param name="constantsFlag">The option that holds a parameter constant.</param>
    public void Check(Table? data, TableFile? observed, string constantsFlag)
    {
        var problem = this switch
        {
            { Simulator: null, Program: null } or { Simulator: not null, Program: not null } =>
                "Give one simulator: either your own with --program FILE, or --simulator with one of " +
                $"{Names.List(OptionText.ChoicesOf(typeof(BuiltIn)))}.",
            { Program: null, Interpreter: not null } => "--interpreter is for --program. Leave it out.",
            { Program: not null } when data is not null =>
                "A program gives summaries, not samples, so it takes no DATA. Give the summaries of the data with --observed FILE.",
            { Program: not null, Size: not null } =>
                $"--size is for a built-in simulator. Pass it to a program as a constant in {constantsFlag}.",
            { Simulator: not BuiltIn.Normal, First: not null } => "--first is for --simulator normal. Leave it out.",
            _ when data is not null && observed is not null => $"{data.Source} and --observed both give the data. Keep one of them.",
            _ => null,
        };
        if (problem is not null)
        {
            throw new InputException(problem);
        }
    }
}
