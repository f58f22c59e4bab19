using NatHist.Client.Output;
using NatHist.Client.Reading;
using NatHist.Client.Terminal;
using NatHist.Core.Analyses;
using NatHist.Core.Compute;
using NatHist.Core.Results;
using NatHist.Grains;
using NatHist.Grains.Storage;

namespace NatHist.Client.Commands;

/// <summary>Runs one analysis: reads and checks its input, has it computed, and delivers the result.</summary>
internal sealed class AnalysisCommand(AnalysisCatalog analyses, ConsoleStreams console)
{
    // Roughly what a silo costs before it computes: its start, and hashing, storing and reading back the data.
    private const double SecondsToStartSilo = 1;
    private const double SecondsToHandOverCell = 1e-7;

    public async Task Run(AnalysisRequest request, CancellationToken interrupt)
    {
        // On another thread, so that Ctrl+C is heard while a large file is read.
        var job = await Task.Run(() => JobReader.Read(request, analyses), interrupt).WaitAsync(interrupt);
        var prepared = await Task.Run(() => job.Prepare(analyses), interrupt).WaitAsync(interrupt);
        ProgramConsent.Require(request, prepared);

        var options = request.Run;
        var folder = options is { Out: { } path, Detach: false }
            ? OutputFolder.Check(path, request.Analysis, job.Definition.Paths(), request.JobFile?.Path)
            : null;
        var delivery = new ResultDelivery(console, options.Json, options.Quiet, folder);
        void Deliver(AnalysisResult result) => delivery.Deliver(new FinishedJob(request.Analysis, job.Definition, result));

        if (options.Cluster is not null)
        {
            var located = job with { Definition = job.Definition with { Folder = Environment.CurrentDirectory } };
            await RunOnCluster(PackedJob.Of(located, analyses), options, Deliver, interrupt);
        }
        else if (await TryWithoutSilo(job, prepared, options, interrupt) is { } result)
        {
            Deliver(result);
        }
        else
        {
            await new EmbeddedRun(analyses, console, options).Run(PackedJob.Of(job, analyses), prepared.Executables, Deliver, interrupt);
        }
    }

    // Workers and a dashboard belong to a silo, and so do the processes of a user's simulator.
    private static async Task<AnalysisResult?> TryWithoutSilo(
        Job job, PreparedAnalysis prepared, RunOptions options, CancellationToken interrupt)
    {
        if (options.Workers is not null || options.Dashboard is not null || prepared.Executables.Count > 0)
        {
            return null;
        }

        var cells = job.Tables.Sum(table => (double)table.RowCount * table.Columns.Count);
        var costOfSilo = TimeSpan.FromSeconds(SecondsToStartSilo + (cells * SecondsToHandOverCell));
        return await TrialCompute.TryRun(prepared.Run, costOfSilo, TimeProvider.System, interrupt);
    }

    private async Task RunOnCluster(PackedJob packed, RunOptions options, Action<AnalysisResult> deliver, CancellationToken interrupt)
    {
        await using var session = await ClusterSession.Open(options.Cluster!, analyses.Build, interrupt);
        var job = await session.Submit(packed, needsBulkFiles: options.Out is not null || options.Detach);
        if (options.Detach)
        {
            console.Out.WriteLine(job.Id);
            if (options.Out is not null)
            {
                console.Error.WriteLine($"warning: a detached job writes no files. Give --out to: nathist jobs result {job.Id}");
            }

            return;
        }

        if (!options.Quiet)
        {
            console.Error.WriteLine($"Job {job.Id} on cluster {options.Cluster}");
        }

        await session.Follow(job, console, options.Quiet);
        deliver(await session.ReadResult(job.Id, withBulkFiles: options.Out is not null));
    }
}
