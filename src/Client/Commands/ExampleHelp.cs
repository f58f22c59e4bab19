using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using NatHist.Client.Help;

namespace NatHist.Client.Commands;

/// <summary>The --help of a command, which ends with an example.</summary>
internal sealed class ExampleHelp(string example) : SynchronousCommandLineAction
{
    public string Example => example;

    public override bool ClearsParseErrors => true;

    public static HelpOption For(string example) => new() { Action = new ExampleHelp(example), Recursive = false };

    public override int Invoke(ParseResult parseResult)
    {
        HelpPrinter.Print(new CommandDescription(parseResult.CommandResult.Command), parseResult.InvocationConfiguration.Output);
        return 0;
    }
}
