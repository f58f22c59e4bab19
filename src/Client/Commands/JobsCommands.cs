using System.CommandLine;
using System.Text.Json;
using NatHist.Client.Output;
using NatHist.Client.Terminal;
using NatHist.Core;
using NatHist.Core.Analyses;
using NatHist.Core.Options;
using NatHist.Core.Results;
using NatHist.Grains;
using NatHist.Grains.Jobs;
using NatHist.Silo;

namespace NatHist.Client.Commands;

/// <summary>`nathist jobs`: the jobs of a cluster.</summary>
internal sealed class JobsCommands(AnalysisCatalog analyses, ConsoleStreams console)
{
    private static readonly JsonSerializerOptions Indented = new() { WriteIndented = true };

    public IEnumerable<Command> Verbs() =>
    [
        Verb("list", "List the jobs of a cluster, newest first.", List, "json"),
        Verb("watch", "Show a job's progress until it ends.", Watch, "quiet"),
        Verb("result", "Wait for a job, and give its result.", Result, "out", "json", "quiet"),
        Verb("cancel", "Stop a job. Its finished work is kept, should it be submitted again.", Cancel),
        Verb("delete", "Stop a job, and remove its data and its result from the store.", Delete),
    ];

    private Command Verb(string name, string purpose, Func<JobsRequest, Task> action, params string[] options)
    {
        var command = new Command(name, purpose);
        var id =
            new Argument<string?>("ID") { Description = "The job, as --detach and 'jobs list' print it.", Arity = ArgumentArity.ZeroOrOne };
        var takesId = name != "list";
        if (takesId)
        {
            command.Arguments.Add(id);
        }

        var flags = new Flags(command, options.Prepend("cluster").Select(option => RunOptions.Set.Find(option)!));
        var example = $"nathist jobs {name}{(takesId ? " 5f0c2d9e41b7a683" : "")} --cluster study";
        command.Options.Add(ExampleHelp.For(example));
        command.SetAction(async (parsed, interrupt) =>
        {
            var run = (RunOptions)RunOptions.Set.Bind(flags.Read(parsed));
            var job = takesId ? parsed.GetValue(id) : "";
            if (run.Cluster is null || job is null)
            {
                throw new InputException($"{(job is null ? "The job's ID" : "--cluster NAME")} is needed. For example: {example}");
            }

            await using var session = await ClusterSession.Open(run.Cluster, analyses.Build, interrupt);
            await action(new JobsRequest(session, job, run, interrupt));
        });
        return command;
    }

    private async Task List(JobsRequest request)
    {
        var jobs = await request.Session.Jobs.List(request.Interrupt);
        var table = ResultTable.From("jobs", "", jobs.Select(job => JobRow.Of(job, request.Session.HasSiloFor(job))));
        if (request.Options.Json)
        {
            var rows = table.Rows.Select(row => table.Columns.Zip(row).ToDictionary(cell => cell.First, cell => cell.Second));
            console.Out.WriteLine(JsonSerializer.Serialize(rows, Indented));
            return;
        }

        if (jobs.Count == 0)
        {
            console.Out.WriteLine($"Cluster {request.Options.Cluster} has no jobs.");
            return;
        }

        // One line for each job, however many or wide, so that scripts can search them.
        string[][] lines = [table.Columns, .. table.Rows.Select(row => Array.ConvertAll(row, cell => TerminalText.Line($"{cell}")))];
        int[] widths = [.. table.Columns.Select((_, column) => lines.Max(line => line[column].Length))];
        foreach (var line in lines)
        {
            console.Out.WriteLine(string.Join("  ", line.Select((cell, column) => cell.PadRight(widths[column]))).TrimEnd());
        }
    }

    private async Task Watch(JobsRequest request)
    {
        await request.Session.Follow(await request.Job(), console, request.Options.Quiet);
        console.Out.WriteLine(
            $"Job {request.Id} is done. Fetch it with: nathist jobs result {request.Id} --cluster {request.Options.Cluster}");
    }

    private async Task Result(JobsRequest request)
    {
        var job = await request.Job();
        var options = request.Options;
        var analysis = analyses.Find(job.Definition.Analysis);
        var definition = job.Definition.SeenFrom(Environment.CurrentDirectory, analysis.Options);
        var folder = options.Out is { } path ? OutputFolder.Check(path, analysis, definition.Paths(), jobFile: null) : null;

        await request.Session.Follow(job, console, options.Quiet);
        var result = await request.Session.ReadResult(job.Id, withBulkFiles: folder is not null);
        new ResultDelivery(console, options.Json, options.Quiet, folder).Deliver(new FinishedJob(analysis, definition, result));
    }

    private async Task Cancel(JobsRequest request)
    {
        var job = await request.Job();
        var wasRunning = await request.Session.Jobs.Cancel(job, () => request.Session.Nudge(job.Id), request.Interrupt);
        console.Out.WriteLine(
            wasRunning ? $"Job {job.Id} is cancelled." : $"Job {job.Id} had already ended: it is {OptionText.Format(job.Record.State)}.");
    }

    private async Task Delete(JobsRequest request)
    {
        await request.Session.Jobs.Delete(request.Id, () => request.Session.Nudge(request.Id), request.Interrupt);
        console.Out.WriteLine($"Job {request.Id} is deleted.");
    }

    private sealed record JobsRequest(ClusterSession Session, string Id, RunOptions Options, CancellationToken Interrupt)
    {
        public Task<StoredJob> Job() => Session.Jobs.Require(Id, Interrupt);
    }

    private sealed record JobRow(string Id, string State, string Analysis, string? Submitted, string Build, string? Data)
    {
        public static JobRow Of(StoredJob job, bool hasSilo) => new(
            job.Id,
            job.Record.State == JobState.Running && !hasSilo ? "waiting" : OptionText.Format(job.Record.State),
            job.Definition.Analysis,
            job.Record.Submitted == default ? null : $"{job.Record.Submitted.UtcDateTime:yyyy-MM-ddTHH:mm:ssZ}",
            job.Definition.Build,
            Path.GetFileName(job.Definition.Data?.Path));
    }
}
