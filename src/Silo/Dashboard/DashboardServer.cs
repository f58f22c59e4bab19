using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Dashboard;

namespace NatHist.Silo.Dashboard;

/// <summary>The web server of a silo: our page of jobs with its API, the Orleans dashboard, health and metrics.</summary>
internal static class DashboardServer
{
    private const string OrleansPath = "/orleans";

    /// <summary>Collects what the Orleans dashboard shows. Its live log stays off, since a log is not for every viewer.</summary>
    public static ISiloBuilder AddOrleansDashboard(this ISiloBuilder silo) => silo.AddDashboard(options =>
    {
        options.HideTrace = true;
        options.CounterUpdateIntervalMs = 2_000;
    });

    public static IHost Build(DashboardSettings settings, Action<IHostApplicationBuilder> configureSilo)
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory });
        configureSilo(builder);
        builder.WebHost.UseKestrelCore().ConfigureKestrel(server =>
        {
            server.AddServerHeader = false;
            server.Limits.MaxRequestBodySize = 4_096;
            server.Listen(settings.Endpoint);

            // `kubectl port-forward` arrives on the pod's loopback. The token is asked for there too.
            if (!settings.IsLoopback)
            {
                server.Listen(IPAddress.Loopback, settings.Endpoint.Port);
            }
        });
        builder.Services.AddRoutingCore().AddSingleton(settings).AddSingleton<JobBoard>().AddComputeMetrics();

        var app = builder.Build();
        app.Use(new DashboardGuard(settings).Check);
        MapOnFirstUse(app, OrleansPath, routes => routes.MapOrleansDashboard(OrleansPath));
        MapOnFirstUse(app, ComputeMetrics.Path, ComputeMetrics.Map);
        app.UseRouting();
        app.MapGet("/", context => DashboardPage.Send(context, "index.html"));
        app.MapGet("/dashboard.css", context => DashboardPage.Send(context, "dashboard.css"));
        app.MapGet("/dashboard.js", context => DashboardPage.Send(context, "dashboard.js"));
        app.MapGet("/plot.js", context => DashboardPage.Send(context, "plot.js"));
        app.MapGet("/dom.js", context => DashboardPage.Send(context, "dom.js"));
        app.MapGet(DashboardGuard.HealthPath, Health);
        new DashboardApi(app.Services.GetRequiredService<JobBoard>(), settings).Map(app);
        return app;
    }

    // Setting these routes up costs half a second, which a run that never uses them should not pay.
    private static void MapOnFirstUse(IApplicationBuilder app, string path, Action<IEndpointRouteBuilder> map)
    {
        var branch = new Lazy<RequestDelegate>(() => app.New().UseRouting().UseEndpoints(map).Build());
        app.Use((context, next) => context.Request.Path.StartsWithSegments(path) ? branch.Value(context) : next(context));
    }

    // It calls no grain and no store, so that trouble elsewhere never gets a sound silo restarted.
    private static Task Health(HttpContext context)
    {
        var isActive = context.RequestServices.GetRequiredService<ISiloStatusOracle>().CurrentStatus == SiloStatus.Active;
        context.Response.StatusCode = isActive ? StatusCodes.Status200OK : StatusCodes.Status503ServiceUnavailable;
        return context.Response.WriteAsJsonAsync(new { Status = isActive ? "ok" : "unavailable" });
    }
}
