// SPDX-License-Identifier: GPL-2.0-only
#include "doord/api/service.h"

void service_configure(struct service *service, const struct config *config)
{
	pthread_mutex_lock(&service->lock);
	setup_from_config(&service->setup, config);
	peers_configure(&service->peers, config, service->socket_path);
	pthread_mutex_unlock(&service->lock);
}

void service_check_users(struct service *service)
{
	pthread_mutex_lock(&service->lock);
	peers_refresh(&service->peers, service->socket_path);
	pthread_mutex_unlock(&service->lock);
}

enum role service_role(struct service *service, uid_t uid)
{
	enum role role;

	pthread_mutex_lock(&service->lock);
	role = peers_role(&service->peers, uid);
	pthread_mutex_unlock(&service->lock);
	return role;
}

void service_setup(struct service *service, struct setup *setup)
{
	pthread_mutex_lock(&service->lock);
	*setup = service->setup;
	pthread_mutex_unlock(&service->lock);
}
