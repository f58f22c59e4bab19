using System.Text.Json;
using System.Text.RegularExpressions;
using NatHist.Client.Output;
using NatHist.Methods;
using NatHist.Tests.Cluster;
using NatHist.Tests.Support;

namespace NatHist.Tests.Manual;

/// <summary>A table or bulk file that a command gave.</summary>
internal sealed record SeenTable(string Analysis, string Name, string[] Columns);

/// <summary>Runs the blocks of a page in order, in a folder under artifacts/manual that stays, with its reports.</summary>
/// <remarks>It changes the current folder, so only tests that run alone may use it.</remarks>
internal sealed partial class PageRun
{
    private static readonly Dictionary<string, Task<List<SeenTable>>> Runs = [];

    private readonly ManualPage _page;
    private readonly Azurite _azurite;
    private readonly List<SeenTable> _tables = [];
    private readonly List<string> _faults = [];
    private int _calls;

    private PageRun(ManualPage page, Azurite azurite)
    {
        _page = page;
        _azurite = azurite;
    }

    private static string SearchPath => $"{ChildProcess.NatHistFolder}{Path.PathSeparator}{Environment.GetEnvironmentVariable("PATH")}";

    /// <summary>Runs the page, unless an earlier test has.</summary>
    public static Task<List<SeenTable>> Of(string page, Azurite azurite) =>
        Runs.TryGetValue(page, out var run) ? run : Runs[page] = new PageRun(new ManualPage(page), azurite).Run();

    private static void CopyInto(string folder, string source)
    {
        foreach (var file in Directory.GetFiles(Repository.PathOf(source), "*", SearchOption.AllDirectories))
        {
            var copy = Path.Combine(folder, Path.GetRelativePath(Repository.Root, file));
            Directory.CreateDirectory(Path.GetDirectoryName(copy)!);
            File.Copy(file, copy);
        }
    }

    private static async Task<string> RunScript(string interpreter, string code, Dictionary<string, string>? environment = null)
    {
        using var folder = new TemporaryFolder();
        var script = folder.Write("script", interpreter == "bash" ? $"set -euo pipefail\n{code}" : code);
        var run = await ChildProcess.Run(
            Tools.Require(interpreter), [script], new Dictionary<string, string>(environment ?? []) { ["PATH"] = SearchPath });
        Assert.True(run.Status == 0, $"{code}\n{run.Error}");
        return run.Out;
    }

    private static async Task CheckWithoutRunning(CodeBlock block)
    {
        Assert.Equal(0, (await ChildProcess.Run(Tools.Require("bash"), ["-n", "-c", block.Code])).Status);
        foreach (var arguments in block.Commands.Select(ShellLine.Arguments).OfType<string[]>())
        {
            await ShellLine.AssertAccepted(arguments);
        }
    }

    [GeneratedRegex(@"\s+")]
    private static partial Regex Spaces();

    private async Task<List<SeenTable>> Run()
    {
        var folder = Repository.PathOf($"artifacts/manual/{Path.GetFileNameWithoutExtension(_page.Name)}");
        Directory.CreateDirectory(folder).Delete(recursive: true);
        CopyInto(folder, "examples");
        CopyInto(folder, "scripts");
        var before = Environment.CurrentDirectory;
        Environment.CurrentDirectory = folder;
        try
        {
            foreach (var block in _page.Blocks.Where(block => block.Language is "sh" or "r" or "python"))
            {
                await Follow(block);
            }
        }
        finally
        {
            Environment.CurrentDirectory = before;
        }

        Assert.True(_faults.Count == 0, string.Join('\n', _faults));
        return _tables;
    }

    private void CompareShown(CodeBlock block, string printed)
    {
        static string Squeezed(string text) => Spaces().Replace(text, " ").Trim();

        var missing = block.Shown.Split('\n').Where(line => line != "..." && !Squeezed(printed).Contains(Squeezed(line))).ToList();
        if (missing.Count > 0)
        {
            _faults.Add($"{block.Code}does not print\n{string.Join('\n', missing)}\nbut\n{printed}");
        }
    }

    private async Task Follow(CodeBlock block)
    {
        switch (block.Instruction.Split(' '))
        {
            case [""]:
                CompareShown(block, await (block.Language switch
                {
                    "r" => RunScript("Rscript", block.Code),
                    "python" => RunScript("python3", block.Code),
                    _ => block.Commands.All(ShellLine.IsPlainCall) ? Call(block, []) : RunScript("bash", block.Code),
                }));
                break;
            case ["with", .. var options]:
                Assert.All(block.Commands, line => Assert.True(ShellLine.IsPlainCall(line), line));
                await Call(block, options);
                break;
            case ["on", "a", "cluster"]:
                await RunOnCluster(block);
                break;
            case ["by", var file]:
                Assert.True(File.Exists(Repository.PathOf(file)), $"{file} is said to test a block of {_page.Name}.");
                await CheckWithoutRunning(block);
                break;
            case ["needs", _, ..]:
                await CheckWithoutRunning(block);
                break;
            default:
                Assert.Fail($"{_page.Name} has an unknown instruction: {block.Instruction}");
                break;
        }
    }

    // The test's own cluster and store stand in for those that the page names.
    private async Task RunOnCluster(CodeBlock block)
    {
        await using var cluster = new RealCluster(await _azurite.ConnectionString());
        await cluster.StartSilo();
        var commands = block.Commands.Where(line => !line.StartsWith("export NATHIST_STORAGE=", StringComparison.Ordinal));
        await RunScript("bash", string.Join('\n', commands).Replace("--cluster local", $"--cluster {cluster.Name}"), cluster.Environment);
    }

    // Within this process, which spares each command the program's start.
    private async Task<string> Call(CodeBlock block, string[] options)
    {
        var printed = new List<string>();
        foreach (var line in block.Commands)
        {
            var arguments = ShellLine.With(ShellLine.Arguments(line)!, options);
            var isAnalysis = !arguments.Contains("--help") && (arguments[0] == "run" || ShellLine.NamesAnalysis(arguments));
            arguments = isAnalysis && !arguments.Contains("--out") ? [.. arguments, "--out", $"call-{++_calls}"] : arguments;

            var run = await Cli.Run(arguments);

            printed.Add(run.Out);
            if (run.Status != 0)
            {
                _faults.Add($"{line}\n  {run.Error}");
            }
            else if (isAnalysis)
            {
                Inspect(line, arguments[Array.IndexOf(arguments, "--out") + 1], arguments.Contains("--json") ? "" : run.Out);
            }
        }

        return string.Concat(printed);
    }

    private void Inspect(string line, string folder, string printed)
    {
        File.WriteAllText(Path.Combine(folder, "printed.txt"), $"{line}\n\n{printed}");
        var document = JsonElement.Parse(File.ReadAllText(Path.Combine(folder, ResultFiles.Document)));
        var analysis = MethodCatalog.Analyses.Find(document.GetProperty("analysis").GetString()!);
        var faults = ResultLooks.FaultsOf(printed, File.ReadAllText(Path.Combine(folder, ResultFiles.Report))).ToList();
        faults.AddRange(document.GetProperty("tables").EnumerateObject().Select(table => table.Name).Except(analysis.Outputs)
            .Select(table => $"The table {table} is not among its Outputs."));
        _faults.AddRange(faults.Select(fault => $"{line}\n  {fault}"));

        _tables.AddRange(from table in analysis.Outputs
                         let path = Path.Combine(folder, ResultFiles.Csv(table))
                         where File.Exists(path)
                         select new SeenTable(analysis.Name, table, File.ReadLines(path).First().Split(',')));
    }
}
