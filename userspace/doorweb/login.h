/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef DOORWEB_LOGIN_H
#define DOORWEB_LOGIN_H

#include "request.h"

/* Fill in req->login from the cookie. If doord cannot vouch for it, answers the request. */
bool login_resume(struct request *req, int route_flags);

void login_page(struct request *req);
void login_submit(struct request *req);
void login_end(struct request *req);

#endif
