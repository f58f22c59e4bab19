using System.CommandLine;
using NatHist.Client.Completion;
using NatHist.Client.Examples;
using NatHist.Client.Help;
using NatHist.Client.JobFiles;
using NatHist.Client.Terminal;
using NatHist.Core;
using NatHist.Core.Analyses;
using NatHist.Core.Options;

namespace NatHist.Client.Commands;

/// <summary>The commands of the program: one for each analysis, and those that serve them.</summary>
internal sealed class CommandTree(AnalysisCatalog analyses, ConsoleStreams console)
{
    /// <summary>Every command with all its options, for completion and for the reference.</summary>
    public RootCommand Whole() => Build([], isWanted: _ => true);

    public async Task Run(string[] arguments, CancellationToken interrupt)
    {
        arguments = arguments is ["help", .. var subject] ? [.. subject, "--help"] : arguments;

        // The options that may follow a job file are those of its analysis.
        if (arguments is ["run", var job, .., "--help" or "-h"] && JobFileReader.AnalysisIn(job, analyses) is { } named)
        {
            arguments = [.. named.Name.Split(' '), "--help"];
        }

        // Reading the options of every analysis would delay every command.
        var root = Build(arguments, isWanted: analysis => analysis.Name.Split(' ').All(arguments.Contains));
        StrayWords.RefuseBeforeCommand(root, arguments);

        // A word that begins with @ is a file's name here, not a file of more arguments.
        var configuration = new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = false };
        var parsed = root.Parse(arguments, configuration);
        if (parsed.CommandResult.Command.Subcommands.Count > 0 && parsed.UnmatchedTokens.Count == 0 && parsed.Errors.Count > 0)
        {
            parsed = root.Parse([.. arguments, "--help"], configuration);
        }

        if (parsed.Action is not ExampleHelp)
        {
            StrayWords.RefuseAfterCommand(parsed);
        }

        // The library's own handlers would end the process on Ctrl+C, and print stack traces.
        var invocation = new InvocationConfiguration
        {
            Output = console.Out,
            Error = console.Error,
            EnableDefaultExceptionHandler = false,
            ProcessTerminationTimeout = null,
        };
        await parsed.InvokeAsync(invocation, interrupt);
    }

    private static Command Group(string name, string subject, IEnumerable<Command> verbs)
    {
        var group = new Command(name, subject);
        verbs.ToList().ForEach(group.Subcommands.Add);
        group.Options.Add(ExampleHelp.For($"nathist {name} {group.Subcommands[0].Name} --help"));
        return group;
    }

    // One name may be a switch in one analysis and take a value in another. What follows it tells which is meant.
    private static bool Suits(OptionDefinition option, string[] arguments)
    {
        var position = Array.IndexOf(arguments, $"--{option.Name}");
        var hasValue = position < 0 || arguments[(position + 1)..] is [not ['-', '-', ..], ..];
        return option.IsSwitch != hasValue;
    }

    private RootCommand Build(string[] arguments, Func<Analysis, bool> isWanted)
    {
        var root = new RootCommand("Distributed inference for biostatistics.");
        root.Options.Clear();
        root.Options.Add(ExampleHelp.For("nathist example milan"));
        root.Options.Add(VersionLine.For(analyses));
        foreach (var area in analyses.All.GroupBy(analysis => analysis.Name.Split(' ')[0]))
        {
            root.Subcommands.Add(Group(area.Key, Areas.SubjectOf(area.Key), area.Select(verb => CommandFor(verb, isWanted(verb)))));
        }

        root.Subcommands.Add(ExampleCommand.Create(console));
        root.Subcommands.Add(RunCommand(arguments));
        root.Subcommands.Add(SiloCommand.Create(analyses, console));
        root.Subcommands.Add(Group("jobs", "The jobs of a cluster.", new JobsCommands(analyses, console).Verbs()));
        root.Subcommands.Add(CompletionCommands.Script(console));
        root.Subcommands.Add(CompletionCommands.Complete(Whole, analyses, console));
        return root;
    }

    private Command CommandFor(Analysis analysis, bool withOptions)
    {
        var command = new Command(analysis.Name.Split(' ')[1], analysis.Purpose);
        if (!withOptions)
        {
            return command;
        }

        var data = new Argument<string?>("DATA")
        {
            Description = analysis.DataHelp,
            Arity = ArgumentArity.ZeroOrOne,
            HelpName = analysis.DataNeed == DataNeed.Optional ? "[DATA]" : null,
            Hidden = analysis.DataNeed == DataNeed.None,
        };
        command.Arguments.Add(data);
        var flags = new Flags(command, AnalysisRequest.OptionsOf(analysis));
        command.Options.Add(ExampleHelp.For($"nathist {analysis.Name} {analysis.Example}"));
        command.SetAction(
            (parsed, interrupt) => Execute(AnalysisRequest.Of(analysis, parsed.GetValue(data), flags.Read(parsed)), interrupt));
        return command;
    }

    // The job file says which analysis it is, so `run` takes the flags of them all and checks them afterwards.
    private Command RunCommand(string[] arguments)
    {
        var path = new Argument<string?>("JOB.toml")
        {
            Description = "Holds analysis, data and one key for each option. Options that follow override the file; " +
                "`nathist run JOB.toml --help` lists them.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var command = new Command("run", "Run the analysis that a job file describes.") { path };
        command.Options.Add(ExampleHelp.For("nathist run milan/job.toml --seed 2 --out results"));
        string[] typed = arguments is ["run", ..]
            ? [.. arguments.Where(word => word is ['-', '-', ..]).Select(word => word.Split('=')[0][2..])]
            : [];
        var ofAnyAnalysis = typed.Except(RunOptions.Shared.Select(option => option.Name))
            .SelectMany(name => analyses.All.SelectMany(analysis => analysis.Options.Options).Where(option => option.Name == name))
            .OrderByDescending(option => Suits(option, arguments))
            .ThenByDescending(option => option.IsList);
        var flags = new Flags(command, RunOptions.Shared.Concat(ofAnyAnalysis).DistinctBy(option => option.Name));
        command.SetAction((parsed, interrupt) =>
        {
            var job = parsed.GetValue(path) ?? throw new InputException(
                "JOB.toml is missing. Name a job file, such as the one that `nathist example milan` writes.");
            return Execute(JobFileReader.Read(job, analyses, flags.Read(parsed)), interrupt);
        });
        return command;
    }

    private Task Execute(AnalysisRequest request, CancellationToken interrupt) =>
        new AnalysisCommand(analyses, console).Run(request, interrupt);
}
